#include "cuda/normal_equations.h"

#include "cuda/normal_pattern.h"
#include "kkt/budget.h"

/* ---- The budget ---- */

/* On the host, a pattern with its copies for a library; on the device, with its values. */
static const double BYTES_PER_ENTRY = 20;
static const double BYTES_PER_TERM = 12;

/* The terms must leave the rest of the device's memory to the factor. Beyond so many for each entry
 * of G, listing them takes the host longer than the device saves. */
static const double DEVICE_SHARE_FOR_TERMS = 0.25;
static const double MAX_TERMS_PER_NONZERO = 64;

static bool fits_host(const kt_normal_layout *layout, kt_kkt_settings settings, double bytes)
{
    return kt_solve_bytes(layout->problem, bytes) <= kt_allowed_bytes(settings);
}

/* Refuses a pattern that does not fit, and otherwise tells whether its terms fit too. */
static bool has_room_for_terms(const kt_normal_pattern *pattern, const kt_normal_layout *layout,
                               kt_gpu *gpu, kt_kkt_settings settings)
{
    const double entries = (double)kt_sparse_entries(&pattern->lower);
    const double terms = (double)pattern->terms_before[layout->pivots];
    const double free_bytes = kt_gpu_free_memory(gpu);
    if (!gpu->error && !fits_host(layout, settings, BYTES_PER_ENTRY * entries))
        gpu->error =
            kt_refuse_factor(layout->problem, BYTES_PER_ENTRY * entries, settings, gpu->context);
    const double bytes = BYTES_PER_ENTRY * entries + BYTES_PER_TERM * terms;
    return entries < INT32_MAX && bytes <= DEVICE_SHARE_FOR_TERMS * free_bytes &&
           terms <= MAX_TERMS_PER_NONZERO * (double)kt_sparse_entries(&pattern->gather) &&
           fits_host(layout, settings, bytes);
}

/* ---- Set-up ---- */

static kt_normal_pattern begin_pattern(kt_pool *pool, const kt_normal_layout *layout,
                                       const kt_context *context)
{
    kt_normal_pattern pattern = {context, .gather = kt_gather_matrix(pool, layout)};
    if (!pool->failed) pattern.scatter = kt_sparse_transpose(pool, &pattern.gather);
    return pattern;
}

static void allocate_vectors(kt_normal_equations *n, kt_gpu *gpu)
{
    const kt_normal_layout *layout = &n->layout;
    const kt_index variables = layout->problem->variables;
    kt_normal_vectors *v = &n->vectors;
    *v =
        (kt_normal_vectors){.variables = variables, .pivots = layout->pivots, .sign = layout->sign};
    v->position = KT_GPU_COPY_OF(gpu, layout->position, variables);
    v->weight = KT_GPU_NEW(gpu, double, variables);
    v->work = KT_GPU_NEW(gpu, double, variables);
    v->border_diagonal = KT_GPU_NEW(gpu, double, layout->size - layout->pivots);
    n->rhs = KT_GPU_NEW(gpu, double, (kt_count)KT_KKT_MAX_VECTORS * n->stride);
    n->x = n->border_x = KT_GPU_NEW(gpu, double, (kt_count)KT_KKT_MAX_VECTORS * n->stride);
}

static void upload_dots(kt_normal_equations *n, kt_gpu *gpu, const kt_normal_pattern *pattern)
{
    const kt_sparse *lower = &pattern->lower;
    const kt_sparse *g = &pattern->gather;
    kt_entry_dots *dots = &n->dots;
    *dots = (kt_entry_dots){.rows = lower->outer,
                            .entries = kt_sparse_entries(lower),
                            .g_value = n->gather.value,
                            .weight = n->vectors.weight};
    dots->start = KT_GPU_COPY_OF(gpu, lower->start, (kt_count)lower->outer + 1);
    dots->index = KT_GPU_COPY_OF(gpu, lower->index, dots->entries);
    dots->g_start = KT_GPU_COPY_OF(gpu, g->start, (kt_count)g->outer + 1);
    dots->g_index = KT_GPU_COPY_OF(gpu, g->index, kt_sparse_entries(g));
}

/* cuSPARSE plans with an output of the right length, which the solver allocates only later. */
static void upload_terms(kt_normal_equations *n, kt_gpu *gpu, const kt_sparse *terms)
{
    double *entries = KT_GPU_NEW(gpu, double, terms->outer);
    kt_product_init(&n->terms, gpu, terms, n->vectors.weight, entries);
    if (!gpu->error) kt_gpu_release(gpu, entries);
}

static bool can_continue(kt_gpu *gpu, const kt_pool *pool)
{
    return kt_gpu_check_pool(gpu, pool) == KT_OK && !kt_must_stop(gpu->context);
}

kt_sparse kt_normal_equations_init(kt_normal_equations *n, kt_gpu *gpu, kt_normal_layout layout,
                                   kt_index stride, kt_kkt_settings settings, kt_pool *scratch)
{
    *n = (kt_normal_equations){.layout = layout, .stride = stride};
    kt_normal_pattern pattern = begin_pattern(scratch, &layout, gpu->context);
    if (!scratch->failed) kt_count_normal_pattern(&pattern, scratch);
    if (!can_continue(gpu, scratch)) return (kt_sparse){0};
    allocate_vectors(n, gpu);
    kt_product_init(&n->gather, gpu, &pattern.gather, n->vectors.work, n->rhs);
    kt_product_init(&n->scatter, gpu, &pattern.scatter, n->x, n->vectors.work);
    const bool with_terms = has_room_for_terms(&pattern, &layout, gpu, settings);
    if (!gpu->error) kt_list_normal_pattern(&pattern, scratch, with_terms);
    if (!can_continue(gpu, scratch)) return (kt_sparse){0};
    if (with_terms)
        upload_terms(n, gpu, &pattern.terms);
    else
        upload_dots(n, gpu, &pattern);
    return gpu->error ? (kt_sparse){0} : pattern.lower;
}

/* A reload that was cut short would be taken for a whole one, so it ignores the limits. */
void kt_normal_equations_reload(const kt_normal_equations *n, kt_gpu *gpu)
{
    const kt_context unlimited = {.threads = gpu->context->threads, .deadline = INFINITY};
    kt_pool scratch = {0};
    kt_normal_pattern pattern = begin_pattern(&scratch, &n->layout, &unlimited);
    if (n->terms.matrix && !scratch.failed) kt_count_normal_pattern(&pattern, &scratch);
    if (n->terms.matrix && !scratch.failed) kt_list_normal_pattern(&pattern, &scratch, true);
    if (kt_gpu_check_pool(gpu, &scratch) == KT_OK) {
        kt_product_reload(&n->gather, gpu, &pattern.gather);
        kt_product_reload(&n->scatter, gpu, &pattern.scatter);
        if (n->terms.matrix) kt_product_reload(&n->terms, gpu, &pattern.terms);
    }
    kt_pool_free(&scratch);
}

kt_count *kt_upload_diagonal_places(kt_gpu *gpu, const kt_sparse *lower)
{
    kt_pool scratch = {0};
    kt_count *place = KT_NEW(&scratch, kt_count, lower->outer);
    for (kt_index i = 0; place && i < lower->outer; i++) place[i] = lower->start[i + 1] - 1;
    kt_gpu_check_pool(gpu, &scratch);
    kt_count *copy = KT_GPU_COPY_OF(gpu, place, lower->outer);
    kt_pool_free(&scratch);
    return copy;
}

void kt_normal_equations_free(const kt_normal_equations *n)
{
    kt_product_free(&n->gather);
    kt_product_free(&n->scatter);
    kt_product_free(&n->terms);
}

/* ---- Use ---- */

static const double REGULARISATION_PER_SHIFT = 1e7;

/* An eliminated equality or free column has only its regularisation to divide by, which puts huge
 * terms into N. A larger shift, relative to those, would swamp the other terms. So that
 * regularisation grows with the shift. */
void kt_assemble_normal(const kt_normal_equations *n, kt_gpu *gpu, kt_diagonal diagonal,
                        double shift, double *lower)
{
    const double minimum = REGULARISATION_PER_SHIFT * (shift - KT_MIN_SHIFT);
    KT_CALL(gpu, kt_launch_compute_weights(gpu->stream, n->vectors, diagonal, minimum));
    if (n->dots.start)
        KT_CALL(gpu, kt_launch_dot_rows(gpu->stream, n->dots, lower));
    else
        kt_multiply(&n->terms, gpu, lower, n->vectors.weight);
}

void kt_reduce_rhs(const kt_normal_equations *n, kt_gpu *gpu, int column, const double *rhs)
{
    double *reduced = n->rhs + (kt_count)column * n->stride;
    KT_CALL(gpu, kt_launch_reduce(gpu->stream, n->vectors, rhs, reduced));
    kt_multiply(&n->gather, gpu, reduced, n->vectors.work);
}

void kt_expand_solution(const kt_normal_equations *n, kt_gpu *gpu, int column, const double *rhs,
                        double *solution)
{
    const kt_count offset = (kt_count)column * n->stride;
    kt_multiply(&n->scatter, gpu, n->vectors.work, n->x + offset);
    KT_CALL(gpu, kt_launch_expand(gpu->stream, n->vectors, rhs, n->border_x + offset, solution));
}
