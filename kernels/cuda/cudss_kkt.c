/* The KKT solver on cuDSS: one LDL' of N and its border together. cuda/normal_layout.h has the
 * notation. */
#include "cuda/cudss_factor.h"
#include "cuda/device_kkt.h"

#include <string.h>

typedef struct cudss_kkt {
    kt_device_solver base;
    kt_cudss_factor factor;
    kt_sparse_diagonal diagonal;
    kt_count normal_entries; /* of the lower triangle, where the border's rows follow them */

    /* These are only for a system with a border, and by position. */
    kt_index *turn;     /* in cuDSS's order */
    kt_product squares; /* B's entries in earlier pivots, squared */
    double *inverse;    /* 1 / |diagonal| */
    double *magnitude;  /* squares times inverse */
} cudss_kkt;

static bool has_border(const cudss_kkt *self)
{
    return self->base.normal.layout.size > self->base.normal.layout.pivots;
}

static kt_index *order_of_plan(kt_pool *pool, const kt_plan *plan, const kt_normal_layout *layout)
{
    kt_index *order = KT_NEW(pool, kt_index, layout->size);
    for (kt_index j = 0; !pool->failed && j < layout->size; j++)
        order[j] = layout->position[plan->split.variable[plan->tree.order[j]]];
    return order;
}

static void append_pattern(kt_pool *pool, kt_sparse *lower, const kt_sparse *rows)
{
    const kt_count before = kt_sparse_entries(lower);
    KT_RESIZE(pool, lower->start, (kt_count)lower->outer + rows->outer + 1);
    KT_RESIZE(pool, lower->index, before + kt_sparse_entries(rows));
    if (pool->failed) return;
    memcpy(lower->index + before, rows->index, kt_sparse_entries(rows) * sizeof *rows->index);
    for (kt_index i = 1; i <= rows->outer; i++)
        lower->start[lower->outer + i] = before + rows->start[i];
    lower->inner = lower->outer += rows->outer;
}

static void upload_border(const cudss_kkt *self, const kt_sparse *rows)
{
    if (!has_border(self) || self->base.gpu->error) return;
    kt_upload_values(self->base.gpu, self->factor.cudss.lower.value + self->normal_entries, rows);
}

static bool analyse_with_border(cudss_kkt *self, kt_sparse lower, kt_pool *scratch)
{
    kt_gpu *gpu = self->base.gpu;
    const kt_normal_equations *n = &self->base.normal;
    self->normal_entries = kt_sparse_entries(&lower);
    const kt_sparse rows = kt_border_rows(scratch, &n->layout);
    if (!scratch->failed) append_pattern(scratch, &lower, &rows);
    if (kt_gpu_check_pool(gpu, scratch) != KT_OK) return false;
    const kt_count *place = kt_upload_diagonal_places(gpu, &lower);
    if (!kt_cudss_analyse(&self->factor, gpu, &lower, n->rhs, n->x)) return false;
    self->diagonal =
        (kt_sparse_diagonal){n->layout.size, n->layout.pivots, place, n->vectors.border_diagonal,
                             self->factor.cudss.lower.value};
    upload_border(self, &rows);
    return !gpu->error;
}

static void upload_squares(cudss_kkt *self, kt_pool *scratch)
{
    kt_gpu *gpu = self->base.gpu;
    const kt_normal_layout *layout = &self->base.normal.layout;
    kt_index *order = KT_NEW(scratch, kt_index, layout->size);
    self->turn = KT_NEW(&self->base.pool, kt_index, layout->size);
    kt_gpu_check_pool(gpu, scratch);
    kt_gpu_check_pool(gpu, &self->base.pool);
    if (kt_cudss_get_order(&self->factor, gpu, order) != KT_OK) return;
    for (kt_index j = 0; j < layout->size; j++) self->turn[order[j]] = j;
    const kt_sparse squares = kt_earlier_squares(scratch, layout, self->turn);
    if (kt_gpu_check_pool(gpu, scratch) != KT_OK) return;
    self->inverse = KT_GPU_NEW(gpu, double, layout->size);
    self->magnitude = KT_GPU_NEW(gpu, double, layout->size);
    kt_product_init(&self->squares, gpu, &squares, self->inverse, self->magnitude);
}

/* cuDSS factors in parallel by the tree of its own nested dissection. An order of ours has no such
 * tree, so it gets one only on request. */
static void analyse(kt_device_solver *solver, kt_kkt_settings settings, kt_plan *plan,
                    kt_pool *scratch)
{
    cudss_kkt *self = (cudss_kkt *)solver;
    kt_gpu *gpu = solver->gpu;
    const bool has_order = kt_is_our_ordering(settings.ordering);
    if (!kt_plan_for_device(solver, plan, settings,
                            has_order ? KT_PLAN_FOR_LDL : KT_PLAN_FORM_ONLY))
        return;
    const kt_normal_layout layout =
        kt_normal_layout_new(&solver->pool, solver->problem, plan, false, gpu->context);
    if (has_order) self->factor.cudss.order = order_of_plan(&solver->pool, plan, &layout);
    if (kt_gpu_check_pool(gpu, &solver->pool) != KT_OK) return;
    self->factor.problem = solver->problem;
    self->factor.settings = settings;
    const kt_sparse lower =
        kt_normal_equations_init(&solver->normal, gpu, layout, layout.size, settings, scratch);
    if (!lower.start || !analyse_with_border(self, lower, scratch)) return;
    if (!has_order) kt_cudss_get_counts(&self->factor, gpu, &solver->kkt.summary);
    if (has_border(self)) upload_squares(self, scratch);
    kt_cudss_make_room(&self->factor, gpu);
}

static void reload(kt_device_solver *solver)
{
    const cudss_kkt *self = (cudss_kkt *)solver;
    if (!has_border(self)) return;
    kt_pool scratch = {0};
    const kt_sparse rows = kt_border_rows(&scratch, &solver->normal.layout);
    const kt_sparse squares = kt_earlier_squares(&scratch, &solver->normal.layout, self->turn);
    if (kt_gpu_check_pool(solver->gpu, &scratch) == KT_OK) {
        upload_border(self, &rows);
        kt_product_reload(&self->squares, solver->gpu, &squares);
    }
    kt_pool_free(&scratch);
}

/* The shift is relative to the magnitude of each pivot's terms, which cuDSS does not report. The
 * sum of b_ij^2 / |diagonal_j| over earlier j estimates those that come straight from B. A shift
 * relative to the diagonal entry alone fails on many models. */
static void estimate_magnitudes(const cudss_kkt *self)
{
    kt_gpu *gpu = self->base.gpu;
    KT_CALL(gpu, kt_launch_invert(gpu->stream, self->diagonal, self->inverse));
    kt_multiply(&self->squares, gpu, self->magnitude, self->inverse);
}

static kt_factor_state try_factor(kt_device_solver *solver, kt_diagonal diagonal)
{
    cudss_kkt *self = (cudss_kkt *)solver;
    kt_gpu *gpu = solver->gpu;
    const double shift = solver->kkt.shift;
    kt_assemble_normal(&solver->normal, gpu, diagonal, shift, self->diagonal.value);
    if (has_border(self)) estimate_magnitudes(self);
    KT_CALL(gpu, kt_launch_shift_diagonal(gpu->stream, self->diagonal, self->magnitude, shift));
    return kt_cudss_factorize(&self->factor, gpu, solver->normal.layout.pivots);
}

static void solve(kt_device_solver *solver, int columns)
{
    kt_cudss_solve(&((cudss_kkt *)solver)->factor.cudss, solver->gpu, columns);
}

static void release(kt_device_solver *solver)
{
    cudss_kkt *self = (cudss_kkt *)solver;
    kt_cudss_free(&self->factor.cudss);
    kt_product_free(&self->squares);
}

kt_error kt_cudss_kkt_new(kt_gpu *gpu, kt_kkt **result)
{
    static const kt_device_steps steps = {"cudss", analyse, reload, try_factor, solve, release};
    KT_TRY(kt_device_solver_new(gpu, &steps, sizeof(cudss_kkt), result));
    return kt_load_cudss(&((cudss_kkt *)*result)->factor.cudss.library, gpu->context);
}
