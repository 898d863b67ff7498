/* The triangular solves, stage by stage: see stages.h. */
#include "ldl/substitution.h"

#include <omp.h>
#include <string.h>

typedef struct solver {
    const kt_ldl *ldl;
    double *x;
    int vectors;
} solver;

#define FOR_EITHER_COUNT(s, function, ...)                                                         \
    ((s)->vectors == 1 ? function(__VA_ARGS__, 1) : function(__VA_ARGS__, 2))

KT_INLINE const kt_supernode *listed(const kt_ldl *ldl, kt_index k)
{
    return &ldl->supernodes[ldl->stages.supernodes[k]];
}

/* ---- Runs of supernodes on one thread ---- */

KT_INLINE void forward_each(const solver *s, kt_part part, const int vectors)
{
    const kt_ldl *ldl = s->ldl;
    kt_index *copy_of = ldl->scratch[omp_get_thread_num()].relative;
    for (kt_index k = part.first_copy; k < part.end_copy; k++)
        copy_of[ldl->stages.copied[k]] = ldl->size + k;
    for (kt_index k = part.begin; k < part.end; k++) {
        const kt_supernode *snode = listed(ldl, k);
        switch (snode->width) {
        case 1: kt_forward_narrow(snode, copy_of, s->x, 1, vectors); break;
        case 2: kt_forward_narrow(snode, copy_of, s->x, 2, vectors); break;
        case 3: kt_forward_narrow(snode, copy_of, s->x, 3, vectors); break;
        case KT_NARROW: kt_forward_narrow(snode, copy_of, s->x, KT_NARROW, vectors); break;
        default:
            kt_forward_triangle(snode, copy_of, s->x, vectors);
            kt_forward_below(snode, copy_of,
                             (kt_range){kt_padded_rows(snode->width), snode->height}, s->x,
                             vectors);
        }
    }
}

KT_INLINE void backward_each(const solver *s, kt_part part, const int vectors)
{
    const kt_ldl *ldl = s->ldl;
    for (kt_index k = part.end - 1; k >= part.begin; k--) {
        const kt_supernode *snode = listed(ldl, k);
        const double *pivots = ldl->pivots + snode->first;
        switch (snode->width) {
        case 1: kt_backward_narrow(snode, pivots, s->x, 1, vectors); break;
        case 2: kt_backward_narrow(snode, pivots, s->x, 2, vectors); break;
        case 3: kt_backward_narrow(snode, pivots, s->x, 3, vectors); break;
        case KT_NARROW: kt_backward_narrow(snode, pivots, s->x, KT_NARROW, vectors); break;
        default: kt_backward_wide(snode, pivots, s->x, vectors);
        }
    }
}

KT_HOT static void forward_part(const solver *s, kt_part part)
{
    FOR_EITHER_COUNT(s, forward_each, s, part);
}

KT_HOT static void backward_part(const solver *s, kt_part part)
{
    FOR_EITHER_COUNT(s, backward_each, s, part);
}

/* ---- One supernode on all the threads. No entry's sum depends on how they share it. ---- */

static kt_range my_share(kt_index begin, kt_index end)
{
    const kt_count blocks = kt_padded_rows(end - begin) / KT_BLOCK_ROWS;
    const kt_count me = omp_get_thread_num();
    const kt_index first = begin + KT_BLOCK_ROWS * (kt_index)(blocks * me / omp_get_num_threads());
    const kt_index last =
        begin + KT_BLOCK_ROWS * (kt_index)(blocks * (me + 1) / omp_get_num_threads());
    return (kt_range){first, kt_min(last, end)};
}

KT_HOT static void forward_triangle(const solver *s, const kt_supernode *snode)
{
    FOR_EITHER_COUNT(s, kt_forward_triangle, snode, NULL, s->x);
}

KT_HOT static void forward_share(const solver *s, const kt_supernode *snode)
{
    const kt_range rows = my_share(kt_padded_rows(snode->width), snode->height);
    FOR_EITHER_COUNT(s, kt_forward_below, snode, NULL, rows, s->x);
}

KT_HOT static void backward_share(const solver *s, const kt_supernode *snode)
{
    const double *pivots = s->ldl->pivots + snode->first;
    FOR_EITHER_COUNT(s, kt_backward_below, snode, pivots, my_share(0, snode->width), s->x);
}

KT_HOT static void backward_triangle(const solver *s, const kt_supernode *snode)
{
    FOR_EITHER_COUNT(s, kt_backward_triangle, snode, s->x);
}

/* ---- The whole factor; every thread of the parallel region calls each of these ---- */

static void add_copies(const solver *s, int stage)
{
    const kt_stages *stages = &s->ldl->stages;
    for (kt_count k = stages->first_copy[stage]; k < stages->first_copy[stage + 1]; k++) {
        const double *copy = s->x + (s->ldl->size + k) * s->vectors;
        for (int v = 0; v < s->vectors; v++)
            s->x[(kt_count)stages->copied[k] * s->vectors + v] += copy[v];
    }
}

static void forward_stage(const solver *s, int stage)
{
    const kt_stages *stages = &s->ldl->stages;
    if (stages->first_part[stage] == stages->first_part[stage + 1]) return;
#pragma omp for schedule(dynamic)
    for (kt_index k = stages->first_part[stage]; k < stages->first_part[stage + 1]; k++)
        forward_part(s, stages->parts[k]);
#pragma omp single
    add_copies(s, stage);
}

static void backward_stage(const solver *s, int stage)
{
    const kt_stages *stages = &s->ldl->stages;
    if (stages->first_part[stage] == stages->first_part[stage + 1]) return;
#pragma omp for schedule(dynamic)
    for (kt_index k = stages->first_part[stage + 1] - 1; k >= stages->first_part[stage]; k--)
        backward_part(s, stages->parts[k]);
}

/* The first thread takes the small supernodes, and the triangle of each large one. */
static void solve_top(const solver *s)
{
    const kt_ldl *ldl = s->ldl;
    const kt_part top = ldl->stages.top;
    const bool leads = omp_get_thread_num() == 0;
    for (kt_index k = top.begin; k < top.end; k++) {
        if (!kt_is_shared(listed(ldl, k))) {
            if (leads) forward_part(s, (kt_part){k, k + 1, 0, 0});
            continue;
        }
        if (leads) forward_triangle(s, listed(ldl, k));
#pragma omp barrier
        forward_share(s, listed(ldl, k));
#pragma omp barrier
    }
    for (kt_index k = top.end - 1; k >= top.begin; k--) {
        if (!kt_is_shared(listed(ldl, k))) {
            if (leads) backward_part(s, (kt_part){k, k + 1, 0, 0});
            continue;
        }
#pragma omp barrier
        backward_share(s, listed(ldl, k));
#pragma omp barrier
        if (leads) backward_triangle(s, listed(ldl, k));
    }
#pragma omp barrier
}

void kt_ldl_solve(const kt_ldl *ldl, int vectors)
{
    const size_t copies = (size_t)ldl->stages.first_copy[KT_STAGES];
    memset(ldl->x + (kt_count)ldl->size * vectors, 0, copies * (size_t)vectors * sizeof(double));
    const solver s = {ldl, ldl->x, vectors};
#pragma omp parallel num_threads(kt_threads_for(ldl->threads, ldl->stages.work / 4))
    {
        for (int stage = 0; stage < KT_STAGES; stage++) forward_stage(&s, stage);
        solve_top(&s);
        for (int stage = KT_STAGES - 1; stage >= 0; stage--) backward_stage(&s, stage);
    }
}
