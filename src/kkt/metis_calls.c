#include "kkt/metis_calls.h"

#include <metis.h>
#include <signal.h>
#include <stdlib.h>

_Static_assert(sizeof(idx_t) == sizeof(kt_index), "METIS must be built with 32-bit indices");

typedef struct arguments {
    idx_t size;
    idx_t *start;
    idx_t *index;
    idx_t *result; /* by vertex */
    idx_t *spare;  /* by vertex */
    idx_t parts;   /* 0 for an ordering, which needs no weights */
    idx_t *vertex_weights;
    idx_t *edge_weights;
    idx_t options[METIS_NOPTIONS];
} arguments;

enum { WEIGHTS_PER_VERTEX = 2 };

static int call(arguments *a)
{
    if (a->parts == 0)
        return METIS_NodeND(&a->size, a->start, a->index, NULL, a->options, a->result, a->spare);
    idx_t cut = 0;
    return METIS_PartGraphKway(&a->size, &(idx_t){WEIGHTS_PER_VERTEX}, a->start, a->index,
                               a->vertex_weights, NULL, a->edge_weights, &a->parts, NULL, NULL,
                               a->options, &cut, a->result);
}

/* METIS seeds and draws from the C library's random numbers, and swaps two signal handlers while it
 * runs. So calls take turns, and the host program gets both back as they were. */
static int call_in_turn(arguments *a)
{
    int status = METIS_ERROR;
#pragma omp critical(kt_metis)
    {
        struct sigaction on_abort;
        struct sigaction on_terminate;
        (void)sigaction(SIGABRT, NULL, &on_abort);
        (void)sigaction(SIGTERM, NULL, &on_terminate);
        int32_t state[32];
        char *host_state = initstate(1, (char *)state, sizeof state);
        status = call(a);
        (void)setstate(host_state);
        (void)sigaction(SIGABRT, &on_abort, NULL);
        (void)sigaction(SIGTERM, &on_terminate, NULL);
    }
    return status;
}

/* On a valid graph, METIS_ERROR means that METIS caught a SIGTERM. Frees the pool. */
static kt_metis_result run(arguments a, const kt_sparse *graph, kt_pool scratch)
{
    a.size = graph->outer;
    a.start = KT_NEW(&scratch, idx_t, graph->outer + 1);
    a.index = graph->index;
    sigset_t blocked;
    (void)pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    int status = METIS_ERROR_MEMORY;
    if (!scratch.failed) {
        for (kt_index v = 0; v <= graph->outer; v++) a.start[v] = (idx_t)graph->start[v];
        status = call_in_turn(&a);
    }
    kt_pool_free(&scratch);
    if (status != METIS_ERROR) return status == METIS_OK ? KT_METIS_DONE : KT_METIS_NO_MEMORY;
    (void)pthread_sigmask(SIG_SETMASK, &blocked, NULL); /* it jumped out of its handler */
    (void)raise(SIGTERM);
    return KT_METIS_SIGNALLED;
}

kt_metis_result kt_metis_order(const kt_sparse *graph, kt_index *order)
{
    kt_pool scratch = {0};
    arguments a = {.result = order, .spare = KT_NEW(&scratch, idx_t, graph->outer)};
    METIS_SetDefaultOptions(a.options);
    a.options[METIS_OPTION_PFACTOR] = 10 * KT_METIS_DENSE_OVER_MEAN;
    return run(a, graph, scratch);
}

/* Whole numbers above 0, whose sum METIS can hold. */
static idx_t *rounded(kt_pool *pool, const double *weights, kt_count count)
{
    static const double largest_sum = 1e8;
    double sum = 0;
    for (kt_count k = 0; k < count; k++) sum += weights[k];
    idx_t *whole = KT_NEW(pool, idx_t, count);
    for (kt_count k = 0; whole && k < count; k++)
        whole[k] = (idx_t)fmax(1, weights[k] * fmin(1, largest_sum / sum));
    return whole;
}

kt_metis_result kt_metis_partition(const kt_sparse *graph, const double *weights, int parts,
                                   kt_index *part)
{
    kt_pool scratch = {0};
    arguments a = {.result = part, .parts = parts};
    a.vertex_weights = rounded(&scratch, weights, (kt_count)WEIGHTS_PER_VERTEX * graph->outer);
    a.edge_weights = rounded(&scratch, graph->value, kt_sparse_entries(graph));
    METIS_SetDefaultOptions(a.options);
    return run(a, graph, scratch);
}
