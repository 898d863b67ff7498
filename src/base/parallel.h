/* The CPU's two ways to go faster: threads and wider instructions. */
#ifndef KT_BASE_PARALLEL_H
#define KT_BASE_PARALLEL_H

#include "base/team.h"

/* Compiles a hot static function twice, so that one binary runs on any x86-64 and uses AVX and FMA
 * where the processor has them. Helpers of such a function must be KT_INLINE to share in it. */
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && !defined(__FMA__) &&       \
    !defined(__SANITIZE_THREAD__)
#define KT_HOT __attribute__((target_clones("fma", "default")))
#else
#define KT_HOT
#endif

#define KT_INLINE static inline __attribute__((always_inline))

/* The threads for a loop of this many simple steps. A short loop would not repay waking them. It is
 * all or one, because OpenMP ends the threads that a smaller parallel region leaves out. */
static inline int kt_threads_for(int threads, double steps)
{
    return steps < 16384 ? 1 : kt_team(threads);
}

enum { KT_MAX_CHUNKS = 1024 };

/* Items cut into runs of about equal work: chunk c is from start[c] up to start[c + 1]. The cut
 * depends on the work alone, so a sum by chunks has the same bits on any number of threads. */
typedef struct kt_chunks {
    int count;
    double steps; /* in all */
    kt_index start[KT_MAX_CHUNKS + 1];
} kt_chunks;

/* Item k costs a few steps, and before[k + 1] - before[k] more unless before is NULL. */
void kt_cut_chunks(kt_chunks *chunks, kt_index items, const kt_count *before);

/* A loop over chunks, on several threads if that pays. Chunks are dealt out in turn, so each thread
 * gets its share of every kind of item, and in every loop the same items, still in its cache. */
#define KT_PRAGMA(text) _Pragma(#text)
#define KT_FOR_CHUNKS(chunk, chunks, threads)                                                      \
    KT_PRAGMA(omp parallel for schedule(static, 1)                                                 \
              num_threads(kt_threads_for(threads, (chunks)->steps)))                               \
    for (int chunk = 0; chunk < (chunks)->count; chunk++)

/* ---- Loops that run too seldom to repay a cut by work ---- */

enum { KT_MAX_RUNS = 256 };

/* The items from begin up to end, in runs of equal length. Like chunks, the runs depend on the work
 * alone, and there are at most KT_MAX_RUNS. A slice that is not worth threads is one run. */
typedef struct kt_slice {
    kt_index begin;
    kt_index end;
    int runs;
} kt_slice;

/* Each item costs a few steps, and all of them together `entries` more. */
kt_slice kt_slice_of(kt_index begin, kt_index end, kt_count entries);

static inline kt_index kt_run_start(kt_slice slice, int run)
{
    return slice.begin + (kt_index)((kt_count)(slice.end - slice.begin) * run / slice.runs);
}

/* A loop over the runs, which the threads take in turn. OpenMP clauses may follow `threads`. */
#define KT_FOR_RUNS(run, slice, threads, ...)                                                      \
    KT_PRAGMA(omp parallel for schedule(static, 1)                                                 \
              num_threads((slice).runs > 1 ? kt_team(threads) : 1) __VA_ARGS__)                    \
    for (int run = 0; run < (slice).runs; run++)

/* A loop over the items of one run. */
#define KT_FOR_RUN(k, slice, run)                                                                  \
    for (kt_index k = kt_run_start(slice, run), k##_end = kt_run_start(slice, (run) + 1);          \
         k < k##_end; k++)

/* A loop over all the items, shared among the threads. */
#define KT_FOR_SHARED(k, slice, threads, ...)                                                      \
    KT_FOR_RUNS (k##_run, slice, threads, __VA_ARGS__)                                             \
        KT_FOR_RUN (k, slice, k##_run)

#endif
