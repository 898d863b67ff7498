/* The KKT solver on cuSOLVER: a Cholesky factor of N in our order, and a dense border.
 * cuda/normal_layout.h has the notation. */
#include "cuda/dense_border.h"
#include "cuda/device_kkt.h"
#include "cuda/normal_pattern.h"

enum { ALIGNMENT = 32 }; /* in entries: each column is aligned as a new array would be */

typedef struct cusolver_kkt {
    kt_device_solver base;
    kt_sparse_diagonal diagonal; /* its values are N's lower triangle */
    kt_index *source;            /* by entry of both triangles: its place in the lower */
    kt_cholesky cholesky;
    kt_dense_border border;
} cusolver_kkt;

static void upload_pattern(cusolver_kkt *self, const kt_sparse *lower, kt_pool *scratch)
{
    kt_gpu *gpu = self->base.gpu;
    kt_index *source = NULL;
    const kt_sparse both = kt_symmetric_pattern(scratch, lower, &source);
    if (kt_gpu_check_pool(gpu, scratch) != KT_OK) return;
    self->diagonal = (kt_sparse_diagonal){.size = lower->outer, .pivots = lower->outer};
    self->diagonal.place = kt_upload_diagonal_places(gpu, lower);
    self->diagonal.value = KT_GPU_NEW(gpu, double, kt_sparse_entries(lower));
    self->source = KT_GPU_COPY_OF(gpu, source, kt_sparse_entries(&both));
    kt_cholesky_init(&self->cholesky, gpu, &both);
}

static void analyse(kt_device_solver *solver, kt_kkt_settings settings, kt_plan *plan,
                    kt_pool *scratch)
{
    cusolver_kkt *self = (cusolver_kkt *)solver;
    kt_gpu *gpu = solver->gpu;
    if (!kt_plan_for_device(solver, plan, settings, KT_PLAN_FOR_CHOLESKY)) return;
    if (plan->tree.entries > INT32_MAX ||
        kt_sparse_entries(&plan->graph) + plan->tree.size > INT32_MAX) {
        KT_GPU_FAIL(
            gpu, KT_ERROR_MEMORY,
            "a factor of %.3g entries is too large for cuSOLVER to index; cuDSS can take it",
            plan->tree.entries);
        return;
    }
    const kt_normal_layout layout =
        kt_normal_layout_new(&solver->pool, solver->problem, plan, true, gpu->context);
    if (kt_gpu_check_pool(gpu, &solver->pool) != KT_OK) return;
    const kt_index stride = (layout.size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    const kt_sparse lower =
        kt_normal_equations_init(&solver->normal, gpu, layout, stride, settings, scratch);
    if (!lower.start) return;
    solver->normal.border_x = solver->normal.rhs; /* The border is solved in place. */
    upload_pattern(self, &lower, scratch);
    kt_dense_border_init(&self->border, gpu, &layout, stride);
}

static void reload(kt_device_solver *solver)
{
    kt_dense_border_load(&((cusolver_kkt *)solver)->border, solver->gpu, &solver->normal.layout);
}

static kt_factor_state try_factor(kt_device_solver *solver, kt_diagonal diagonal)
{
    const cusolver_kkt *self = (cusolver_kkt *)solver;
    kt_gpu *gpu = solver->gpu;
    const kt_device_sparse *n = &self->cholesky.matrix;
    const double shift = solver->kkt.shift;
    double *lower = self->diagonal.value;
    kt_assemble_normal(&solver->normal, gpu, diagonal, shift, lower);
    KT_CALL(gpu, kt_launch_shift_diagonal(gpu->stream, self->diagonal, NULL, shift));
    KT_CALL(gpu, kt_launch_spread(gpu->stream, n->entries, n->value, self->source, lower));
    const bool is_definite = kt_cholesky_factor(&self->cholesky, gpu) &&
                             kt_dense_border_factor(&self->border, gpu, &self->cholesky,
                                                    solver->normal.vectors.border_diagonal, shift);
    return is_definite ? KT_FACTOR_SOUND : KT_FACTOR_FAILED;
}

/* cuSOLVER's sparse solve takes one right-hand side, but the border takes them together. */
static void solve(kt_device_solver *solver, int columns)
{
    const cusolver_kkt *self = (cusolver_kkt *)solver;
    const kt_normal_equations *n = &solver->normal;
    for (kt_count column = 0; column < columns; column++)
        kt_cholesky_solve(&self->cholesky, solver->gpu, n->rhs + column * n->stride,
                          n->x + column * n->stride);
    kt_dense_border_solve(&self->border, solver->gpu, columns, n->x, n->rhs + n->layout.pivots);
}

static void release(kt_device_solver *solver)
{
    const cusolver_kkt *self = (cusolver_kkt *)solver;
    kt_dense_border_free(&self->border);
    kt_cholesky_free(&self->cholesky);
}

kt_error kt_cusolver_kkt_new(kt_gpu *gpu, kt_kkt **result)
{
    static const kt_device_steps steps = {"cusolver", analyse, reload, try_factor, solve, release};
    KT_TRY(kt_device_solver_new(gpu, &steps, sizeof(cusolver_kkt), result));
    (*result)->needs_definite = true;
    return KT_OK;
}
