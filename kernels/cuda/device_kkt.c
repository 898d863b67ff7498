#include "cuda/device_kkt.h"

#include <stdlib.h>

/* No rounding error outweighs this shift, so a matrix that still fails holds an infinity or a
 * NaN. */
static const double MAX_SHIFT = 1e-3;

bool kt_plan_for_device(kt_device_solver *solver, kt_plan *plan, kt_kkt_settings settings,
                        kt_plan_kind kind)
{
    kt_gpu *gpu = solver->gpu;
    settings.machine_memory = INFINITY; /* The factor is not the host's to hold. */
    const kt_error error = gpu->settings.plan(plan, solver->problem, settings, kind, gpu->context);
    if (error != KT_OK) gpu->error = error;
    solver->kkt.summary = plan->summary;
    solver->kkt.summary.bytes = 0;
    return !gpu->error && !kt_must_stop(gpu->context);
}

static kt_error analyse(kt_kkt *kkt, const kt_problem *problem, kt_kkt_settings settings)
{
    kt_device_solver *self = (kt_device_solver *)kkt;
    self->problem = problem;
    kt_plan plan = {0};
    kt_pool scratch = {0};
    self->steps->analyse(self, settings, &plan, &scratch);
    kt_plan_free(&plan);
    kt_pool_free(&scratch);
    return self->gpu->error;
}

static kt_error reload(kt_kkt *kkt)
{
    kt_device_solver *self = (kt_device_solver *)kkt;
    kt_normal_equations_reload(&self->normal, self->gpu);
    self->steps->reload(self);
    return self->gpu->error;
}

static kt_error factor(kt_kkt *kkt, const double *values, kt_regularisation regularisation)
{
    kt_device_solver *self = (kt_device_solver *)kkt;
    const kt_diagonal diagonal = {values, regularisation, self->problem->columns};
    kt_decay_shift(kkt);
    for (;;) {
        kkt->factorizations++;
        kkt->state = self->steps->try_factor(self, diagonal);
        if (kkt->state != KT_FACTOR_FAILED || self->gpu->error || kt_must_stop(self->gpu->context))
            return self->gpu->error;
        kkt->repaired_pivots++;
        if (!kt_grow_shift(kkt)) return KT_OK;
    }
}

/* With no factor the solutions are NaN, which the method takes for a stall. */
static kt_error solve(kt_kkt *kkt, int vectors, const double *const rhs[], double *const solution[])
{
    kt_device_solver *self = (kt_device_solver *)kkt;
    kt_gpu *gpu = self->gpu;
    if (kkt->state == KT_FACTOR_FAILED) {
        for (int v = 0; v < vectors; v++)
            kt_gpu_fill(gpu, solution[v], self->problem->variables, KT_NAN_BYTE);
        return gpu->error;
    }
    for (int v = 0; v < vectors; v++) kt_reduce_rhs(&self->normal, gpu, v, rhs[v]);
    self->steps->solve(self, vectors);
    for (int v = 0; v < vectors; v++)
        kt_expand_solution(&self->normal, gpu, v, rhs[v], solution[v]);
    return gpu->error;
}

static void free_solver(kt_kkt *kkt)
{
    kt_device_solver *self = (kt_device_solver *)kkt;
    kt_gpu_settle(self->gpu);
    if (!self->gpu->is_lost) {
        self->steps->release(self);
        kt_normal_equations_free(&self->normal);
    }
    kt_pool_free(&self->pool);
    free(self);
}

kt_error kt_device_solver_new(kt_gpu *gpu, const kt_device_steps *steps, size_t size,
                              kt_kkt **result)
{
    static const kt_kkt_ops ops = {analyse, reload, factor, solve, free_solver};
    kt_device_solver *self = calloc(1, size);
    if (!self) return KT_OUT_OF_MEMORY(gpu->context);
    self->kkt = (kt_kkt){.ops = &ops, .name = steps->name, .max_shift = MAX_SHIFT};
    self->steps = steps;
    self->gpu = gpu;
    *result = &self->kkt;
    return KT_OK;
}
