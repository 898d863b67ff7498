#include "kkt/ldl_kkt.h"

#include "kkt/schur.h"
#include "ldl/ldl.h"

#include <stdlib.h>

/* A factor with repaired pivots is better than one with a larger shift than this. */
static const double MAX_SHIFT = 1e-10;

_Static_assert((int)KT_KKT_MAX_VECTORS <= (int)KT_LDL_MAX_VECTORS, "one solve must take all");

typedef struct ldl_kkt {
    kt_kkt base;
    kt_context *context;
    kt_executor *executor;
    kt_schur schur;
    kt_ldl ldl;
} ldl_kkt;

static kt_error follow_plan(ldl_kkt *self, const kt_problem *problem, const kt_plan *plan)
{
    kt_ldl *ldl = &self->ldl;
    kt_schur_init(&self->schur, problem, plan, self->executor, self->context->threads);
    kt_ldl_analyse(ldl, &plan->graph, &plan->tree, self->context);
    if (self->schur.pool.failed || ldl->pool.failed)
        return KT_FAIL(self->context, KT_ERROR_MEMORY,
                       "out of memory for a factor of %.3g entries (%.3g GB) and its work space",
                       plan->tree.entries, plan->tree.entries * sizeof(double) / 1e9);
    if (kt_must_stop(self->context)) return KT_OK;
    ldl->matrix = kt_schur_matrix(&self->schur);
    for (kt_index j = 0; j < ldl->size; j++)
        ldl->sign[j] = self->schur.variable[j] < problem->columns ? 1 : -1;
    return KT_OK;
}

static kt_error analyse(kt_kkt *kkt, const kt_problem *problem, kt_kkt_settings settings)
{
    ldl_kkt *self = (ldl_kkt *)kkt;
    kt_plan plan;
    kt_error error = kt_plan_new(&plan, problem, settings, KT_PLAN_FOR_LDL, self->context);
    kkt->summary = plan.summary;
    if (error == KT_OK && !kt_must_stop(self->context)) error = follow_plan(self, problem, &plan);
    kt_plan_free(&plan);
    return error;
}

static kt_error reload(kt_kkt *kkt)
{
    (void)kkt; /* It holds no copy of the entries. */
    return KT_OK;
}

static kt_error factor(kt_kkt *kkt, const double *diagonal, kt_regularisation regularisation)
{
    ldl_kkt *self = (ldl_kkt *)kkt;
    kt_ldl *ldl = &self->ldl;
    const kt_phase factoring = kt_enter_phase(self->context, KT_PHASE_ASSEMBLY);
    kt_schur_set_diagonal(&self->schur, diagonal, regularisation);
    kt_enter_phase(self->context, factoring);
    kt_decay_shift(kkt);
    do {
        ldl->shift = kkt->shift;
        kt_ldl_factor(ldl, self->context);
        kkt->factorizations++;
        kkt->repaired_pivots += ldl->repaired;
    } while (ldl->repaired > 0 && kt_grow_shift(kkt));
    return KT_OK;
}

static kt_error solve(kt_kkt *kkt, int vectors, const double *const rhs[], double *const solution[])
{
    ldl_kkt *self = (ldl_kkt *)kkt;
    if (kt_must_stop(self->context)) return KT_OK;
    kt_schur_reduce(&self->schur, vectors, rhs, solution, self->ldl.x);
    kt_ldl_solve(&self->ldl, vectors);
    kt_schur_expand(&self->schur, vectors, self->ldl.x, solution);
    return KT_OK;
}

static void free_kkt(kt_kkt *kkt)
{
    ldl_kkt *self = (ldl_kkt *)kkt;
    kt_schur_free(&self->schur);
    kt_ldl_free(&self->ldl);
    free(self);
}

kt_error kt_ldl_kkt_new(kt_executor *executor, kt_context *context, kt_kkt **result)
{
    static const kt_kkt_ops ops = {analyse, reload, factor, solve, free_kkt};
    ldl_kkt *self = calloc(1, sizeof *self);
    if (!self) return KT_OUT_OF_MEMORY(context);
    self->base =
        (kt_kkt){.ops = &ops, .name = "ldl", .max_shift = MAX_SHIFT, .values = &self->ldl.values};
    self->context = context;
    self->executor = executor;
    *result = &self->base;
    return KT_OK;
}
