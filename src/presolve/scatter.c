#include "presolve/scatter.h"

/* Each part has a vector by target, so more parts than a target has entries would not pay. */
static int count_parts(const kt_chunks *chunks, kt_count entries, kt_index targets, int threads)
{
    const kt_count most = 1 + entries / ((kt_count)targets + 1);
    const int parts = threads < chunks->count ? threads : chunks->count;
    return parts < most ? parts : (int)most;
}

static void count_entries(const kt_scatter *scatter, const kt_sparse *a, int part,
                          kt_poller *poller)
{
    enum { BLOCK = 1 << 16 };
    kt_index *count = kt_positions_of(scatter, part + 1);
    const kt_index first = scatter->targets.begin;
    const kt_count end = a->start[scatter->source[part + 1]];
    for (kt_count p = a->start[scatter->source[part]]; p < end && kt_poll_shared(poller);)
        for (const kt_count stop = end - p > BLOCK ? p + BLOCK : end; p < stop; p++)
            count[a->index[p] - first]++;
}

kt_scatter kt_plan_scatter(kt_pool *pool, const kt_sparse *a, kt_slice sources, kt_slice targets,
                           kt_poller *poller)
{
    kt_chunks chunks;
    kt_cut_chunks(&chunks, sources.end - sources.begin, a->start + sources.begin);
    const kt_index width = targets.end - targets.begin;
    const int parts = count_parts(&chunks, a->start[sources.end] - a->start[sources.begin], width,
                                  poller->threads);
    const kt_count positions = (kt_count)(parts + 1) * width;
    const kt_scatter scatter = {.parts = {0, parts, parts},
                                .source = KT_NEW(pool, kt_index, parts + 1),
                                .targets = targets,
                                .position = KT_NEW(pool, kt_index, positions)};
    if (pool->failed) return scatter;
    KT_PREFAULT(poller, scatter.position, positions);
    for (int part = 0; part <= parts; part++)
        scatter.source[part] = sources.begin + chunks.start[chunks.count * part / parts];
    KT_FOR_RUNS (part, scatter.parts, poller->threads) count_entries(&scatter, a, part, poller);
    const kt_slice all = kt_slice_of(0, width, 0);
    for (int part = 1; part < parts; part++) {
        const kt_index *before = kt_positions_of(&scatter, part);
        kt_index *after = kt_positions_of(&scatter, part + 1);
        KT_FOR_POLLED (k, all, poller) after[k] += before[k];
    }
    return scatter;
}
