#include "presolve/locality.h"

#include "presolve/off_diagonal.h"
#include "presolve/search.h"

#include <string.h>

/* A vector of fewer variables takes under 1 MB. */
enum { MIN_VARIABLES = 1 << 17 };

/* Gathers are scattered if more than this share of them miss. A sequential sweep misses 1/8. */
static const double SCATTERED = 0.35;

/* A new order is kept if its misses are at most this share of the old order's. A random graph's
 * fall to 0.65 or 0.8, which makes no product faster. */
static const double CLEAR_GAIN = 0.6;

/* A row or column is dense if it has this many times the mean number of entries. */
static const double DENSE = 4;

/* Both are NULL for the order that the problem has. */
typedef struct permutation {
    kt_index *old_of; /* by new variable */
    kt_index *new_of; /* by old variable */
} permutation;

/* ---- A direct-mapped cache of 512 kB, run on a sample of the gathers ---- */

enum { CACHE_LINES = 1 << 13, DOUBLES_PER_LINE = 8, WINDOWS = 8, WINDOW_GATHERS = 1 << 14 };

typedef struct miss_count {
    double gathers;
    double misses;
} miss_count;

/* Goes through the variables from `first` on. As many gathers as are counted first warm the cache.
 */
static void simulate_window(const kt_sparse *a, permutation order, kt_index first, kt_index end,
                            miss_count *count)
{
    kt_index held[CACHE_LINES] = {0};
    int gathers = -WINDOW_GATHERS;
    int misses = 0;
    for (kt_index k = first; k < end && gathers < WINDOW_GATHERS; k++) {
        const kt_index old = order.old_of ? order.old_of[k] : k;
        for (kt_count p = a->start[old]; p < a->start[old + 1] && gathers < WINDOW_GATHERS; p++) {
            const kt_index other = order.new_of ? order.new_of[a->index[p]] : a->index[p];
            const kt_index line = 1 + other / DOUBLES_PER_LINE;
            kt_index *slot = &held[(line ^ line / CACHE_LINES) % CACHE_LINES];
            misses += (gathers++ >= 0) & (*slot != line);
            *slot = line;
        }
    }
    count->gathers += gathers > 0 ? gathers : 0;
    count->misses += misses;
}

/* The windows start at equal distances in the entries, of which each product has half. */
static double miss_ratio(const kt_problem *problem, permutation order, kt_poller *poller)
{
    const kt_sparse *a = &problem->off_diagonal;
    miss_count count = {0};
    kt_count before = 0;
    for (kt_index k = 0, window = 0;
         k < problem->variables && window < 2 * WINDOWS && kt_poll(poller, 0); k++) {
        if (before * 2 * WINDOWS >= window * kt_sparse_entries(a)) {
            const kt_index end = k < problem->columns ? problem->columns : problem->variables;
            simulate_window(a, order, k, end, &count);
            window++;
        }
        before += kt_sparse_length(a, order.old_of ? order.old_of[k] : k);
    }
    return count.gathers > 0 ? count.misses / count.gathers : 0;
}

/* ---- Breadth-first (Cuthill-McKee) order ---- */

/* Variables are sorted by group: by kind, and within a kind the dense ones first. */
enum { GROUPS = 2 * KT_KINDS };

static uint8_t group_of(const kt_problem *problem, kt_index k)
{
    const kt_sparse *a = &problem->off_diagonal;
    const kt_index peers = kt_extent_length(problem, k < problem->columns ? KT_COLUMNS : KT_ROWS);
    const bool is_sparse =
        (double)kt_sparse_length(a, k) * peers <= DENSE * (double)a->start[problem->columns];
    return (uint8_t)(2 * kt_kind_at(problem, k) + is_sparse);
}

/* A dense variable is listed, but leads nowhere, since its neighbours have little in common. */
static void search(const kt_sparse *a, const uint8_t *group, bool *seen, kt_index *queue,
                   kt_poller *poller)
{
    kt_index count = 0;
    for (kt_index next = 0, root = 0; count < a->outer; next++) {
        if (next == count) {
            while (seen[root]) root++;
            seen[root] = true;
            queue[count++] = root;
        }
        const kt_index k = queue[next];
        if (!kt_poll(poller, kt_sparse_length(a, k))) return;
        kt_prefetch_queued(a, queue + next, count - next);
        if (group[k] % 2) count = kt_append_unseen(a, k, seen, queue, count);
    }
}

/* Check scratch->failed and the poller. */
static permutation breadth_first_order(kt_pool *scratch, const kt_problem *problem,
                                       kt_poller *poller)
{
    const kt_index variables = problem->variables;
    uint8_t *group = KT_NEW(scratch, uint8_t, variables);
    bool *seen = KT_NEW(scratch, bool, variables);
    kt_index *queue = KT_NEW(scratch, kt_index, variables + 1);
    const permutation order = {KT_NEW(scratch, kt_index, variables), queue};
    if (scratch->failed) return order;
    kt_count first[GROUPS + 1] = {0};
    for (kt_index k = 0; k < variables; k++) {
        group[k] = group_of(problem, k);
        first[group[k] + 1]++;
    }
    kt_sizes_to_starts(first, GROUPS);
    search(&problem->off_diagonal, group, seen, queue, poller);
    for (kt_index k = 0; k < variables && kt_poll(poller, 0); k++)
        order.old_of[first[group[queue[k]]]++] = queue[k];
    for (kt_index k = 0; k < variables && kt_poll(poller, 0); k++)
        order.new_of[order.old_of[k]] = k;
    return order;
}

/* ---- Renumbering ---- */

static void permute(double *values, kt_index count, permutation order, double *spare,
                    kt_poller *poller)
{
    const kt_slice all = kt_slice_of(0, count, 0);
    KT_FOR_POLLED (k, all, poller) spare[k] = values[k];
    KT_FOR_POLLED (k, all, poller) values[k] = spare[order.old_of[k]];
}

/* The columns' entries wait in the rows' half, which is then made anew. */
static void permute_matrix(kt_problem *problem, permutation order, kt_count *old_start,
                           kt_poller *poller)
{
    const kt_sparse *a = &problem->off_diagonal;
    const kt_count half = a->start[problem->columns];
    const kt_sparse old = {problem->columns, a->inner, old_start, a->index + half, a->value + half};
    memcpy(old.start, a->start, ((size_t)a->outer + 1) * sizeof *a->start);
    memcpy(old.index, a->index, (size_t)half * sizeof *a->index);
    memcpy(old.value, a->value, (size_t)half * sizeof *a->value);
    const kt_slice all = kt_slice_of(0, a->outer, 0);
    KT_FOR_POLLED (k, all, poller) a->start[k + 1] = kt_sparse_length(&old, order.old_of[k]);
    if (poller->has_stopped) return;
    kt_sizes_to_starts(a->start, a->outer);
    const kt_slice columns = kt_slice_of(0, problem->columns, half);
    KT_FOR_POLLED (j, columns, poller) {
        kt_prefetch_queued(&old, order.old_of + j, problem->columns - j);
        if (j + KT_AHEAD < problem->columns)
            __builtin_prefetch(&old.value[old.start[order.old_of[j + KT_AHEAD]]]);
        kt_count from = old.start[order.old_of[j]];
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++, from++) {
            a->index[p] = order.new_of[old.index[from]];
            a->value[p] = old.value[from];
        }
    }
    kt_complete_off_diagonal(problem, poller);
}

static void renumber(kt_pool *scratch, kt_problem *problem, kt_index *model_index,
                     permutation order, kt_poller *poller)
{
    double *spare = KT_NEW(scratch, double, problem->variables);
    kt_count *old_start = KT_NEW(scratch, kt_count, problem->variables + 1);
    const kt_index *old_index = KT_COPY(scratch, model_index, problem->variables);
    if (scratch->failed) return;
    for (kt_index k = 0; k < problem->variables && kt_poll(poller, 0); k++)
        model_index[k] = old_index[order.old_of[k]];
    permute(problem->cost, problem->columns, order, spare, poller);
    permute(problem->lower, problem->variables, order, spare, poller);
    permute(problem->upper, problem->variables, order, spare, poller);
    if (!poller->has_stopped) permute_matrix(problem, order, old_start, poller);
}

void kt_improve_locality(kt_problem *problem, kt_index *model_index, kt_poller *poller)
{
    if (problem->variables < MIN_VARIABLES || !kt_begin_task(poller, "orders the variables"))
        return;
    const double misses = miss_ratio(problem, (permutation){0}, poller);
    if (misses <= SCATTERED) return;
    kt_pool scratch = {0};
    const permutation order = breadth_first_order(&scratch, problem, poller);
    if (!scratch.failed && !poller->has_stopped &&
        miss_ratio(problem, order, poller) <= CLEAR_GAIN * misses)
        renumber(&scratch, problem, model_index, order, poller);
    problem->pool.failed |= scratch.failed;
    kt_pool_free(&scratch);
}
