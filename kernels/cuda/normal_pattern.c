#include "cuda/normal_pattern.h"

#include "base/parallel.h"

#include <omp.h>
#include <stdlib.h>

/* The column indices of G' up to row i's own, for the variable of entry p of G. */
#define FOR_TERMS(pattern, i, p, q)                                                                \
    for (kt_count p = (pattern)->gather.start[i]; (p) < (pattern)->gather.start[(i) + 1]; (p)++)   \
        for (kt_count q = (pattern)->scatter.start[(pattern)->gather.index[p]],                    \
                      end = (pattern)->scatter.start[(pattern)->gather.index[p] + 1];              \
             (q) < end && (pattern)->scatter.index[q] <= (i); (q)++)

/* `slot` is a thread's own, by pivot, and starts as zeros. */
typedef void row_task(const kt_normal_pattern *pattern, kt_index i, kt_count *slot);

static void for_each_row(const kt_normal_pattern *pattern, kt_pool *pool, row_task *task)
{
    const kt_index rows = pattern->gather.outer;
    kt_chunks chunks;
    kt_cut_chunks(&chunks, rows, pattern->gather.start);
    const int threads = kt_threads_for(pattern->context->threads, chunks.steps);
    kt_count *slots = KT_NEW(pool, kt_count, (kt_count)threads * rows);
    if (pool->failed) return;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int chunk = 0; chunk < chunks.count; chunk++) {
        if (kt_must_stop(pattern->context)) continue;
        for (kt_index i = chunks.start[chunk]; i < chunks.start[chunk + 1]; i++)
            task(pattern, i, slots + (kt_count)omp_get_thread_num() * rows);
    }
    kt_pool_release(pool, slots);
}

/* slot[j] is i + 1 once row i has met column j. */
static void count_row(const kt_normal_pattern *pattern, kt_index i, kt_count *slot)
{
    kt_count entries = 0;
    kt_count terms = 0;
    FOR_TERMS (pattern, i, p, q) {
        entries += slot[pattern->scatter.index[q]] != i + 1;
        slot[pattern->scatter.index[q]] = i + 1;
        terms++;
    }
    pattern->lower.start[i + 1] = entries;
    pattern->terms_before[i + 1] = terms;
}

void kt_count_normal_pattern(kt_normal_pattern *pattern, kt_pool *pool)
{
    const kt_index rows = pattern->gather.outer;
    pattern->lower = (kt_sparse){rows, rows, .start = KT_NEW(pool, kt_count, (kt_count)rows + 1)};
    pattern->terms_before = KT_NEW(pool, kt_count, (kt_count)rows + 1);
    if (!pool->failed) for_each_row(pattern, pool, count_row);
    if (pool->failed) return;
    kt_sizes_to_starts(pattern->lower.start, rows);
    kt_sizes_to_starts(pattern->terms_before, rows);
}

static int compare_indices(const void *a, const void *b)
{
    return *(const kt_index *)a - *(const kt_index *)b;
}

/* Sorts the columns that row i has met, which are those whose slot is not 0. */
static void sort_columns(kt_index *index, kt_index length, kt_index i, const kt_count *slot)
{
    enum { SHORT = 48, SCANS_PER_COMPARISON = 64 };
    if (length <= SHORT) {
        for (kt_index next = 1; next < length; next++) {
            const kt_index own = index[next];
            kt_index place = next;
            for (; place > 0 && index[place - 1] > own; place--) index[place] = index[place - 1];
            index[place] = own;
        }
    } else if (i / SCANS_PER_COMPARISON > length) {
        qsort(index, length, sizeof *index, compare_indices);
    } else {
        for (kt_index j = 0; j <= i; j++)
            if (slot[j]) *index++ = j;
    }
}

/* slot[j] counts the terms of entry (i, j) on entry, and is then where its next one goes. */
static void list_terms(const kt_normal_pattern *pattern, kt_index i, kt_count *slot)
{
    const kt_sparse *lower = &pattern->lower;
    const kt_sparse *terms = &pattern->terms;
    kt_count next = pattern->terms_before[i];
    for (kt_count entry = lower->start[i]; entry < lower->start[i + 1]; entry++) {
        const kt_count count = slot[lower->index[entry]];
        slot[lower->index[entry]] = next;
        terms->start[entry + 1] = next += count;
    }
    FOR_TERMS (pattern, i, p, q) {
        const kt_count place = slot[pattern->scatter.index[q]]++;
        terms->index[place] = pattern->gather.index[p];
        terms->value[place] = pattern->gather.value[p] * pattern->scatter.value[q];
    }
}

static void list_row(const kt_normal_pattern *pattern, kt_index i, kt_count *slot)
{
    kt_index *index = pattern->lower.index + pattern->lower.start[i];
    kt_index length = 0;
    FOR_TERMS (pattern, i, p, q) {
        if (slot[pattern->scatter.index[q]]++ == 0) index[length++] = pattern->scatter.index[q];
    }
    sort_columns(index, length, i, slot);
    if (pattern->terms.start) list_terms(pattern, i, slot);
    for (kt_index n = 0; n < length; n++) slot[index[n]] = 0;
}

void kt_list_normal_pattern(kt_normal_pattern *pattern, kt_pool *pool, bool with_terms)
{
    const kt_count entries = kt_sparse_entries(&pattern->lower);
    pattern->lower.index = KT_NEW(pool, kt_index, entries);
    if (with_terms)
        pattern->terms = kt_sparse_new(pool, (kt_index)entries, pattern->gather.inner,
                                       pattern->terms_before[pattern->lower.outer]);
    if (!pool->failed) for_each_row(pattern, pool, list_row);
}

/* Row i gets its own entries, and then one from each later row, so it comes out sorted. */
kt_sparse kt_symmetric_pattern(kt_pool *pool, const kt_sparse *lower, kt_index **source)
{
    const kt_index size = lower->outer;
    const kt_count entries = 2 * kt_sparse_entries(lower) - size;
    const kt_sparse both = {size, size, KT_NEW(pool, kt_count, (kt_count)size + 1),
                            KT_NEW(pool, kt_index, entries), NULL};
    *source = KT_NEW(pool, kt_index, entries);
    if (pool->failed) return both;
    for (kt_index i = 0; i < size; i++) both.start[i + 1] = kt_sparse_length(lower, i) - 1;
    for (kt_count p = 0; p < kt_sparse_entries(lower); p++) both.start[lower->index[p] + 1]++;
    kt_sizes_to_starts(both.start, size);
    for (kt_index i = 0; i < size; i++) {
        for (kt_count p = lower->start[i]; p < lower->start[i + 1]; p++) {
            const kt_index j = lower->index[p];
            both.index[both.start[i]] = j;
            (*source)[both.start[i]++] = (kt_index)p;
            if (j == i) continue;
            both.index[both.start[j]] = i;
            (*source)[both.start[j]++] = (kt_index)p;
        }
    }
    kt_rewind_starts(both.start, size);
    return both;
}
