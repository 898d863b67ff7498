#include "pdhg/step_size.h"

#include "base/parallel.h"
#include "base/progress.h"
#include "cpu/rank_executor.h"
#include "pdhg/cost.h"

enum { MAX_LANCZOS_STEPS = 64, BISECTIONS = 40 };

/* Lanczos's estimate of the norm is from below, so the step keeps this margin. */
static const double NORM_MARGIN = 1.005;

/* A norm above the first gains too little over the safe step. A Lanczos vector shorter than the
 * second is rounding noise. */
static const double NEARLY_ONE = 0.97;
static const double NEGLIGIBLE = 1e-10;

/* The estimate is final once it has grown by less than this share in the later half of its steps.
 */
static const double SETTLED = 2e-3;
enum { LEAST_LANCZOS_STEPS = 12 };

/* ---- The preconditioner ---- */

/* Pock and Chambolle's: D = 1 / (the sum of the magnitudes in the row or column). The array
 * comes zeroed. */
static void find_weights(const kt_halpern *h, double *weight, int threads)
{
    const kt_sparse *matrix = &h->problem->off_diagonal;
    if (h->executor->communicator) kt_add_remote_magnitudes(h->executor, weight);
#pragma omp parallel for schedule(static, 1024)                                                    \
    num_threads(kt_threads_for(threads, (double)kt_sparse_entries(matrix)))
    for (kt_index k = 0; k < matrix->outer; k++) {
        const double sum = weight[k] + kt_sparse_magnitude(matrix, k);
        weight[k] = sum > 0 ? 1 / sum : 1;
    }
}

/* ---- The norm of the preconditioned matrix ---- */

/* A hash of k, in [0, 1). */
static double random_share(kt_count k)
{
    uint64_t bits = ((uint64_t)k + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 31) * 0xD6E8FEB86659FD93U;
    return ldexp((double)(bits >> 11), -53);
}

/* Replaces the weights by a start of norm 1 that lies on the columns. Its mean is not 0, since the
 * leading singular vector of a matrix with no negative entry is all ones here. */
static void make_start(const kt_problem *problem, double *vector, kt_communicator *ranks)
{
    double square = 0;
    for (kt_index j = 0; j < problem->columns; j++) {
        const double share =
            random_share((kt_count)j * kt_rank_count(ranks) + kt_rank_of(ranks)) - 0.4;
        square += share * share;
        vector[j] = share * sqrt(vector[j]);
    }
    square = kt_sum_over_ranks(ranks, square);
    for (kt_index k = 0; k < problem->variables; k++)
        vector[k] = k < problem->columns ? vector[k] / sqrt(square) : 0;
}

/* The largest eigenvalue, at most 1, of the tridiagonal matrix with this off-diagonal and a
 * diagonal of 0. A shift is above it if all pivots of shift I - T are positive. */
static double largest_eigenvalue(const double *off_diagonal, int length)
{
    double low = 0;
    double high = 1;
    for (int bisection = 0; bisection < BISECTIONS; bisection++) {
        const double shift = (low + high) / 2;
        double pivot = shift;
        for (int k = 0; k < length && pivot > 0; k++)
            pivot = shift - off_diagonal[k] * off_diagonal[k] / pivot;
        *(pivot > 0 ? &high : &low) = shift;
    }
    return high;
}

/* (5): Golub and Kahan's bidiagonalization, from the start in the reflected point. Each half of
 * that vector holds its latest Lanczos vector, times the length that it had. */
static kt_error estimate_norm(const kt_halpern *h, const kt_context *context, double *norm)
{
    kt_executor *executor = h->executor;
    double lengths[2 * MAX_LANCZOS_STEPS + 2] = {1, 1};
    double estimates[2 * MAX_LANCZOS_STEPS];
    kt_heartbeat heartbeat = kt_heartbeat_new(context);
    for (int k = 0; k < 2 * MAX_LANCZOS_STEPS && !kt_must_stop(context); k++) {
        const bool is_rows = k % 2 == 0;
        const kt_pdhg_vectors out = kt_vectors_of(h, is_rows ? KT_ROWS : KT_COLUMNS);
        const kt_pdhg_vectors in = kt_vectors_of(h, is_rows ? KT_COLUMNS : KT_ROWS);
        const struct kt_lanczos_args args = {out.weight, out.reflected, 1 / lengths[k + 1],
                                             lengths[k + 1] / lengths[k]};
        const kt_sweep sweep = {is_rows ? &kt_lanczos_rows_kernel : &kt_lanczos_columns_kernel,
                                in.reflected, &args};
        kt_reductions sums;
        KT_TRY(kt_collect_after(executor, executor->ops->sweep(executor, sweep, &sums)));
        lengths[k + 2] = sqrt(sums.sum[KT_SUM_LANCZOS_SQUARES]);
        *norm = estimates[k] = largest_eigenvalue(lengths + 2, k + 1);
        kt_show_progress(&heartbeat, "PDHG      estimates the norm at %.4f", *norm);
        const bool has_settled =
            k >= 2 * LEAST_LANCZOS_STEPS && *norm <= (1 + SETTLED) * estimates[k / 2];
        if (has_settled || *norm >= NEARLY_ONE || !(lengths[k + 2] > NEGLIGIBLE)) break;
    }
    return KT_OK;
}

static kt_error choose_steps(kt_halpern *h, kt_context *context, double *host)
{
    kt_executor *executor = h->executor;
    find_weights(h, host, context->threads);
    KT_TRY(executor->ops->upload(executor, KT_VARIABLES, h->vectors.weight, host));
    h->step_size = KT_SAFE_STEP_SIZE;
    kt_communicator *ranks = executor->communicator;
    if (!kt_on_any_rank(ranks, kt_nonzeros_of(h->problem) > 0)) return KT_OK;
    make_start(h->problem, host, ranks);
    KT_TRY(executor->ops->upload(executor, KT_VARIABLES, h->vectors.reflected, host));
    double norm = 1;
    KT_TRY(estimate_norm(h, context, &norm));
    if (norm < NEARLY_ONE && norm > NEGLIGIBLE) h->step_size = 1 / (NORM_MARGIN * norm);
    return KT_OK;
}

kt_error kt_choose_steps(kt_halpern *halpern, kt_context *context)
{
    kt_pool pool = {0};
    double *host = KT_NEW(&pool, double, halpern->problem->variables);
    const kt_error error = host ? choose_steps(halpern, context, host) : KT_OUT_OF_MEMORY(context);
    kt_pool_free(&pool);
    return error;
}
