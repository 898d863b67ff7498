/* The numeric factorization, left-looking by panel. */
#include "ldl/ldl.h"

#include "base/parallel.h"
#include "ldl/dense.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <string.h>

enum { THIN = 4 }; /* a source this narrow is applied entry by entry, without BLAS */

/* One update, as its kernels see it. */
typedef struct update_job {
    kt_block target;
    double *mass;             /* by column of the target */
    kt_block source;          /* the source's rows from the update's offset on */
    const double *d;          /* the source's pivots */
    const kt_index *relative; /* each of those rows' place in the target */
    kt_index columns;         /* how many of them are columns of the target */
} update_job;

KT_INLINE kt_block block_of(const kt_panel *panel)
{
    return (kt_block){panel->values, panel->height, panel->width, panel->height};
}

/* width is a constant at each call, so the inner loops unroll. */
KT_INLINE void apply_thin(const update_job *job, const int width)
{
    const kt_block source = job->source;
    for (kt_index c = 0; c < job->columns; c++) {
        double factor[THIN];
        for (int t = 0; t < width; t++) {
            const double entry = kt_block_column(source, t)[c];
            factor[t] = entry * job->d[t];
            job->mass[job->relative[c]] += fabs(entry * factor[t]);
        }
        double *column = kt_block_column(job->target, job->relative[c]);
        for (kt_index i = c; i < source.rows; i++) {
            double sum = column[job->relative[i]];
            for (int t = 0; t < width; t++) sum -= kt_block_column(source, t)[i] * factor[t];
            column[job->relative[i]] = sum;
        }
    }
}

KT_INLINE bool is_run(const kt_index *places, kt_index count)
{
    return places[count - 1] - places[0] == count - 1;
}

/* Adds the product for the source's rows from `first` on, except above the diagonal. */
KT_INLINE void scatter(const update_job *job, kt_block product, kt_index first)
{
    const kt_index *places = job->relative + first;
    for (kt_index c = 0; c < product.columns; c++) {
        const double *from = kt_block_column(product, c);
        double *to = kt_block_column(job->target, job->relative[c]);
#pragma GCC unroll 4
        for (kt_index i = c > first ? c - first : 0; i < product.rows; i++)
            to[places[i]] += from[i];
    }
}

KT_INLINE void apply_wide(const update_job *job, const kt_ldl_scratch *scratch)
{
    const kt_block source = job->source;
    double mass[KT_PANEL_WIDTH];
    memset(mass, 0, (size_t)job->columns * sizeof *mass);
    const kt_block top = kt_scale_rows(kt_subblock(source, 0, 0, job->columns, source.columns),
                                       job->d, scratch->scaled, mass);
    for (kt_index c = 0; c < job->columns; c++) job->mass[job->relative[c]] += mass[c];

    if (is_run(job->relative, source.rows)) {
        const kt_index corner = job->relative[0];
        kt_subtract_product(kt_subblock(job->target, corner, corner, source.rows, job->columns), 1,
                            source, top);
        return;
    }
    for (kt_index first = 0; first < source.rows; first += KT_UPDATE_ROWS) {
        const kt_index left = source.rows - first;
        const kt_index rows = left < KT_UPDATE_ROWS ? left : KT_UPDATE_ROWS;
        const kt_block product = {scratch->product, rows, job->columns, rows};
        kt_subtract_product(product, 0, kt_subblock(source, first, 0, rows, source.columns), top);
        scatter(job, product, first);
    }
}

KT_INLINE void apply_update(const kt_ldl *ldl, const kt_update *update, const kt_panel *target,
                            double *mass, const kt_ldl_scratch *scratch)
{
    const kt_panel *source = &ldl->panels[update->source];
    const kt_index rows = source->height - update->offset;
    for (kt_index i = 0; i < rows; i++)
        scratch->relative[i] = scratch->place[source->rows[update->offset + i]];
    const update_job job = {
        .target = block_of(target),
        .mass = mass,
        .source = kt_subblock(block_of(source), update->offset, 0, rows, source->width),
        .d = ldl->pivots + source->first,
        .relative = scratch->relative,
        .columns = update->columns};
    switch (source->width) {
    case 1: apply_thin(&job, 1); break;
    case 2: apply_thin(&job, 2); break;
    case 3: apply_thin(&job, 3); break;
    case THIN: apply_thin(&job, THIN); break;
    default: apply_wide(&job, scratch);
    }
}

KT_INLINE void load_panel(const kt_ldl *ldl, const kt_panel *panel, double *mass, kt_index *place)
{
    const kt_sparse *lower = &ldl->lower;
    memset(panel->values, 0, (size_t)panel->height * (size_t)panel->width * sizeof(double));
    for (kt_index i = 0; i < panel->height; i++) place[panel->rows[i]] = i;
    for (kt_index c = 0; c < panel->width; c++) {
        const kt_index j = panel->first + c;
        double *column = kt_block_column(block_of(panel), c);
        for (kt_count p = lower->start[j]; p < lower->start[j + 1]; p++)
            column[place[lower->index[p]]] = lower->value[p];
        mass[c] = fabs(column[c]);
    }
}

/* Tasks are taken in order and need only earlier ones, so whoever we wait for is at work. Yielding
 * lets it finish even when there are more threads than cores. */
KT_INLINE void await_panel(const kt_ldl *ldl, kt_index p)
{
    for (int spins = 0; !__atomic_load_n(&ldl->finished[p], __ATOMIC_ACQUIRE);)
        if (++spins == 4096) spins = sched_yield();
}

KT_HOT static kt_count run_task(const kt_ldl *ldl, kt_task task, const kt_ldl_scratch *scratch)
{
    kt_count repaired = 0;
    for (kt_index p = task.begin; p < task.end; p++) {
        const kt_panel *panel = &ldl->panels[p];
        double mass[KT_PANEL_WIDTH];
        load_panel(ldl, panel, mass, scratch->place);
        for (kt_count u = ldl->update_start[p]; u < ldl->update_start[p + 1]; u++) {
            await_panel(ldl, ldl->updates[u].source);
            apply_update(ldl, &ldl->updates[u], panel, mass, scratch);
        }
        const kt_dense_pivots pivots = {ldl->sign + panel->first, mass, ldl->pivots + panel->first,
                                        ldl->shift};
        repaired += kt_factor_panel(block_of(panel), pivots, scratch->scaled);
        __atomic_store_n(&ldl->finished[p], 1, __ATOMIC_RELEASE);
    }
    return repaired;
}

void kt_ldl_factor(kt_ldl *ldl, const kt_context *context)
{
    memset(ldl->finished, 0, (size_t)ldl->panel_count * sizeof *ldl->finished);
    kt_count next_task = 0;
    kt_count repaired = 0;
    const int held = kt_blas_hold_threads();
#pragma omp parallel num_threads(ldl->threads) reduction(+ : repaired)
    {
        kt_blas_stay_on_this_thread();
        while (!kt_must_stop(context)) {
            const kt_count task = __atomic_fetch_add(&next_task, 1, __ATOMIC_RELAXED);
            if (task >= ldl->task_count) break;
            repaired += run_task(ldl, ldl->tasks[task], &ldl->scratch[omp_get_thread_num()]);
        }
    }
    kt_blas_release_threads(held);
    ldl->repaired = repaired;
}
