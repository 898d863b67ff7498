#include "base/parallel.h"

#include <stddef.h>

enum { STEPS_PER_ITEM = 4, CHUNK_STEPS = 8192 };

static double steps_before(const kt_count *before, kt_index item)
{
    return (double)item * STEPS_PER_ITEM + (before ? (double)(before[item] - before[0]) : 0);
}

static int chunks_for(double steps, int most)
{
    int count = 1;
    while (count < most && steps >= 2.0 * CHUNK_STEPS * count) count *= 2;
    return count;
}

/* The first item with at least so many steps before it, by bisection. */
static kt_index item_after(double steps, kt_index items, const kt_count *before)
{
    kt_index low = 0;
    for (kt_index high = items; low < high;) {
        const kt_index middle = low + (high - low) / 2;
        if (steps_before(before, middle) < steps)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void kt_cut_chunks(kt_chunks *chunks, kt_index items, const kt_count *before)
{
    chunks->steps = steps_before(before, items);
    chunks->count = chunks_for(chunks->steps, KT_MAX_CHUNKS);
    for (int chunk = 0; chunk < chunks->count; chunk++)
        chunks->start[chunk] = item_after(chunks->steps * chunk / chunks->count, items, before);
    chunks->start[chunks->count] = items;
}

kt_slice kt_slice_of(kt_index begin, kt_index end, kt_count entries)
{
    const double steps = steps_before(NULL, end - begin) + (double)entries;
    return (kt_slice){begin, end, chunks_for(steps, KT_MAX_RUNS)};
}
