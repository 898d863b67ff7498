#include "kkt/budget.h"

#include "base/memory.h"
#include "kkt/ordering.h"

/* The rest of a solve: its vectors, and the copies of A in the model, the problem and kt_schur. */
static const double BYTES_PER_VARIABLE = 400;
static const double BYTES_PER_NONZERO = 60;

/* The factor's size if there is no fill. The graph has two entries for each of the factor's. */
static const double BYTES_PER_GRAPH_ENTRY = 10;

static double or_infinite(double limit)
{
    return limit > 0 ? limit : INFINITY;
}

double kt_allowed_bytes(kt_kkt_settings settings)
{
    return fmin(or_infinite(settings.memory_limit), or_infinite(settings.machine_memory));
}

double kt_solve_bytes(const kt_problem *problem, double factor_bytes)
{
    return factor_bytes + BYTES_PER_VARIABLE * problem->variables +
           BYTES_PER_NONZERO * (double)kt_sparse_entries(&problem->off_diagonal) / 2;
}

static kt_error refuse(const kt_problem *problem, const char *qualifier, double factor_bytes,
                       kt_kkt_settings settings, kt_context *context)
{
    char all[KT_BYTES_TEXT_SIZE];
    char factor[KT_BYTES_TEXT_SIZE];
    char limit[KT_BYTES_TEXT_SIZE];
    return KT_FAIL(context, KT_ERROR_MEMORY,
                   "out of memory: the solve would need %s %s, %s of it for the factor, but %s %s",
                   qualifier, kt_format_bytes(kt_solve_bytes(problem, factor_bytes), all),
                   kt_format_bytes(factor_bytes, factor),
                   kt_allowed_bytes(settings) == settings.memory_limit ? "the memory limit is"
                                                                       : "this machine has",
                   kt_format_bytes(kt_allowed_bytes(settings), limit));
}

kt_error kt_check_budget(const kt_problem *problem, double factor_bytes, kt_kkt_settings settings,
                         kt_context *context)
{
    if (kt_solve_bytes(problem, factor_bytes) <= kt_allowed_bytes(settings)) return KT_OK;
    return refuse(problem, "about", factor_bytes, settings, context);
}

kt_error kt_refuse_factor(const kt_problem *problem, double factor_bytes, kt_kkt_settings settings,
                          kt_context *context)
{
    return refuse(problem, "more than", factor_bytes, settings, context);
}

/* A graph of about the size of K is always built, so that the message can give the factor's
 * size. */
double kt_max_graph_entries(const kt_problem *problem, kt_kkt_settings settings)
{
    const double modest = 4 * (double)kt_sparse_entries(&problem->off_diagonal);
    const double fitting = fmax(modest, kt_allowed_bytes(settings) / BYTES_PER_GRAPH_ENTRY);
    return fmin(fitting, KT_MAX_GRAPH_ENTRIES);
}

kt_error kt_refuse_graph(const kt_problem *problem, kt_kkt_settings settings, kt_context *context)
{
    const double bytes = BYTES_PER_GRAPH_ENTRY * kt_max_graph_entries(problem, settings);
    if (kt_solve_bytes(problem, bytes) > kt_allowed_bytes(settings))
        return kt_refuse_factor(problem, bytes, settings, context);
    return KT_FAIL(context, KT_ERROR_MEMORY, "the KKT matrix has too many entries to order");
}
