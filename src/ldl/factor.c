/* The numeric factorization, left-looking by tile. */
#include "ldl/ldl.h"

#include "base/team.h"
#include "ldl/thin.h"

#include <omp.h>
#include <sched.h>
#include <string.h>

enum { UPDATES_AHEAD = 4 }; /* the prefetch distance, in updates */

typedef struct tile {
    const kt_supernode *snode;
    kt_range rows;
    double *values;
    double *magnitude;
} tile;

/* Binary search: the first position in a range of an ascending list that holds `value` or more. */
KT_INLINE kt_count first_from(const kt_index *list, kt_count begin, kt_count end, kt_index value)
{
    while (begin < end) {
        const kt_count middle = begin + (end - begin) / 2;
        if (list[middle] < value)
            begin = middle + 1;
        else
            end = middle;
    }
    return begin;
}

/* The part of a sorted list of the supernode's rows that lies in the tile. */
KT_INLINE kt_range within_tile(const tile *t, const kt_index *list, kt_range all)
{
    const kt_index *rows = t->snode->rows;
    if (t->rows.begin > 0)
        all.begin = (kt_index)first_from(list, all.begin, all.end, rows[t->rows.begin]);
    if (t->rows.end < t->snode->height)
        all.end = (kt_index)first_from(list, all.begin, all.end, rows[t->rows.end]);
    return all;
}

KT_INLINE void load_tile(kt_ldl_matrix matrix, const tile *t, kt_index *relative)
{
    const kt_supernode *snode = t->snode;
    const kt_count corner = t->values - snode->values;
    const kt_count end =
        t->rows.end < snode->height ? kt_row_offset(snode, t->rows.end) : kt_stored_entries(snode);
    memset(t->values, 0, (size_t)(end - corner) * sizeof(double));
    for (kt_index i = t->rows.begin; i < t->rows.end; i++)
        relative[snode->rows[i]] = (kt_index)(kt_row_offset(snode, i) - corner);
    for (kt_index c = 0; c < snode->width; c++) {
        const kt_index j = snode->first + c;
        const bool has_diagonal = t->rows.begin == 0;
        const kt_column_part part = {j, has_diagonal ? j : snode->rows[t->rows.begin],
                                     snode->rows[t->rows.end - 1], relative,
                                     t->values + c * kt_column_stride(snode)};
        matrix.load(matrix.state, &part);
        t->magnitude[c] = has_diagonal ? fabs(part.values[relative[j]]) : 0;
    }
}

/* Spins until the count is 0. Tasks are taken in order and depend only on earlier ones, so this
 * cannot deadlock. Yielding lets the awaited task finish even with more threads than cores. */
KT_INLINE void await(const int *count)
{
    for (int spins = 0; __atomic_load_n(count, __ATOMIC_ACQUIRE) > 0;)
        if (++spins == 4096) spins = sched_yield();
}

KT_INLINE kt_update_job job_for(const kt_ldl *ldl, const kt_update *update, const tile *t,
                                const kt_index *relative)
{
    const kt_supernode *source = &ldl->supernodes[update->source];
    return (kt_update_job){
        .source = source,
        .d = ldl->pivots + source->first,
        .columns = {update->offset, update->offset + update->columns},
        .rows = within_tile(t, source->rows, (kt_range){update->offset, source->height}),
        .target = t->snode,
        .tile = t->values,
        .relative = relative,
        .magnitude = t->magnitude};
}

/* Small updates are limited by memory latency, since their sources lie far apart. */
KT_INLINE void fetch_ahead(const kt_ldl *ldl, kt_count u)
{
    const kt_count last = ldl->update_start[ldl->supernode_count] - 1;
    if (u + UPDATES_AHEAD + UPDATES_AHEAD > last) return;
    __builtin_prefetch(&ldl->supernodes[ldl->updates[u + UPDATES_AHEAD + UPDATES_AHEAD].source]);
    const kt_update *update = &ldl->updates[u + UPDATES_AHEAD];
    const kt_supernode *source = &ldl->supernodes[update->source];
    __builtin_prefetch(source->rows + update->offset);
    __builtin_prefetch(source->values + update->offset);
    __builtin_prefetch(ldl->pivots + source->first);
}

KT_INLINE void apply_updates(const kt_ldl *ldl, kt_index p, const tile *t,
                             const kt_ldl_scratch *scratch)
{
    const kt_dense_workspace work = {ldl->multiply, scratch->scaled};
    const kt_index depth = kt_gather_depth(t->snode, t->rows);
    kt_thin_batch *batch = scratch->batch;
    for (kt_count u = ldl->update_start[p]; u < ldl->update_start[p + 1]; u++) {
        fetch_ahead(ldl, u);
        const kt_update_job job = job_for(ldl, &ldl->updates[u], t, scratch->relative);
        if (job.rows.begin == job.rows.end) continue;
        await(&ldl->pending[ldl->updates[u].source].tiles);
        if (depth == 0 || !kt_is_worth_gathering(&job, t->rows)) {
            kt_update_tile(&job, scratch->offsets, work);
            continue;
        }
        if (batch->depth + job.source->width > depth) kt_apply_thin_batch(batch, t->rows, work);
        batch->job[batch->count++] = job;
        batch->depth += job.source->width;
    }
    if (batch->count > 0) kt_apply_thin_batch(batch, t->rows, work);
}

KT_INLINE int finish_tile(const kt_ldl *ldl, kt_index p, const tile *t, double *scaled)
{
    const kt_supernode *snode = t->snode;
    const kt_dense_pivots pivots = {ldl->sign + snode->first, t->magnitude,
                                    ldl->pivots + snode->first, ldl->shift};
    if (!kt_is_wide(snode)) return kt_factor_narrow(snode, pivots);
    const kt_dense_workspace work = {ldl->multiply, scaled};
    const bool has_triangle = t->rows.begin == 0;
    const int repaired = has_triangle ? kt_factor_triangle(snode, pivots, work) : 0;
    if (has_triangle) __atomic_store_n(&ldl->pending[p].triangle, 0, __ATOMIC_RELEASE);
    await(&ldl->pending[p].triangle);
    const kt_range below = {has_triangle ? kt_padded_rows(snode->width) : t->rows.begin,
                            kt_padded_rows(t->rows.end)};
    kt_factor_below(snode, below, pivots.value, work, has_triangle);
    return repaired;
}

KT_INLINE int factor_tile(const kt_ldl *ldl, kt_index p, kt_range rows,
                          const kt_ldl_scratch *scratch)
{
    const kt_supernode *snode = &ldl->supernodes[p];
    double magnitude[KT_MAX_WIDTH];
    const tile t = {snode, rows, snode->values + kt_row_offset(snode, rows.begin), magnitude};
    load_tile(ldl->matrix, &t, scratch->relative);
    apply_updates(ldl, p, &t, scratch);
    const int repaired = finish_tile(ldl, p, &t, scratch->scaled);
    if (rows.end - rows.begin == snode->height)
        __atomic_store_n(&ldl->pending[p].tiles, 0, __ATOMIC_RELEASE);
    else
        __atomic_fetch_sub(&ldl->pending[p].tiles, 1, __ATOMIC_RELEASE);
    return repaired;
}

KT_HOT static kt_count run_task(const kt_ldl *ldl, kt_task task, const kt_ldl_scratch *scratch)
{
    kt_count repaired = 0;
    for (kt_index p = task.begin; p < task.end; p++) {
        const kt_index height = ldl->supernodes[p].height;
        const kt_index step = kt_tile_height(&ldl->supernodes[p]);
        const bool takes_all = task.tile == KT_ALL_TILES;
        for (kt_index row = takes_all ? 0 : task.tile * step; row < height; row += step) {
            repaired += factor_tile(ldl, p, (kt_range){row, kt_min(row + step, height)}, scratch);
            if (!takes_all) break;
        }
    }
    return repaired;
}

void kt_ldl_factor(kt_ldl *ldl, const kt_context *context)
{
    for (kt_index p = 0; p < ldl->supernode_count; p++)
        ldl->pending[p] = (kt_pending){.triangle = 1, .tiles = kt_tile_count(&ldl->supernodes[p])};
    kt_count next_task = 0;
    kt_count repaired = 0;
#pragma omp parallel num_threads(kt_team(ldl->threads)) reduction(+ : repaired)
    while (!kt_must_stop(context)) {
        const kt_count task = __atomic_fetch_add(&next_task, 1, __ATOMIC_RELAXED);
        if (task >= ldl->task_count) break;
        repaired += run_task(ldl, ldl->tasks[task], &ldl->scratch[omp_get_thread_num()]);
    }
    ldl->repaired = repaired;
}
