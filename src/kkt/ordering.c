#include "kkt/ordering.h"

#include <amd.h>
#include <metis.h>
#include <stdlib.h>

_Static_assert(sizeof(idx_t) == sizeof(kt_index), "METIS must be built with 32-bit indices");

static bool order_by_amd(const kt_sparse *graph, const kt_index *start, kt_index *order)
{
    return amd_order(graph->lines, start, graph->index, order, NULL, NULL) >= AMD_OK;
}

/* METIS seeds and draws from the C library's random numbers, and swaps signal handlers while it
 * runs. So calls take turns, and it gets a state of its own rather than the host program's. */
static bool order_by_metis(const kt_sparse *graph, kt_index *start, kt_index *order,
                           kt_index *position)
{
    idx_t size = graph->lines;
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_PFACTOR] = 200; /* vertices of 20 times the mean degree go last */
    int status = METIS_ERROR;
#pragma omp critical(kt_metis)
    {
        int32_t state[32];
        char *host_state = initstate(1, (char *)state, sizeof state);
        status = METIS_NodeND(&size, start, graph->index, NULL, options, order, position);
        (void)setstate(host_state);
    }
    return status == METIS_OK;
}

kt_error kt_order(const kt_sparse *graph, kt_ordering ordering, kt_index *order,
                  kt_context *context)
{
    if ((double)kt_sparse_entries(graph) > KT_MAX_GRAPH_ENTRIES)
        return KT_FAIL(context, KT_ERROR_MEMORY, "the KKT matrix has too many entries to order");
    if (kt_sparse_entries(graph) == 0) {
        for (kt_index v = 0; v < graph->lines; v++) order[v] = v;
        return KT_OK;
    }
    kt_pool scratch = {0};
    kt_index *start = KT_NEW(&scratch, kt_index, graph->lines + 1);
    kt_index *position = KT_NEW(&scratch, kt_index, graph->lines);
    bool ordered = false;
    if (!scratch.failed) {
        for (kt_index v = 0; v <= graph->lines; v++) start[v] = (kt_index)graph->start[v];
        ordered = ordering == KT_ORDERING_METIS ? order_by_metis(graph, start, order, position)
                                                : order_by_amd(graph, start, order);
    }
    kt_pool_free(&scratch);
    return ordered ? KT_OK : KT_OUT_OF_MEMORY(context);
}
