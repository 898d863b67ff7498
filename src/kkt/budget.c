#include "kkt/budget.h"

#include "base/memory.h"
#include "kkt/ordering.h"

/* The problem's own arrays, the executor's tiles and kt_schur. */
static const double BYTES_PER_VARIABLE = 32 + 2 + 12;
static const double BYTES_PER_NONZERO = 24 + 4 + 4;

/* The method's vectors that every variable has, and those for each finite bound. An inequality has
 * its weight and its ds too. A refinement seldom needs more than a few. */
enum { VECTORS = 10, VECTORS_PER_BOUND = 3, REFINEMENT_VECTORS = 2 };

/* The program itself, pages that are partly used, and small arrays that malloc keeps. */
static const double SLACK_SHARE = 0.6;
static const double MOST_SLACK = 24e6;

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

static double vector_entries(const kt_problem *problem)
{
    kt_count entries = (kt_count)(VECTORS + REFINEMENT_VECTORS) * problem->variables;
    for (kt_index k = 0; k < problem->variables; k++) {
        const int kind = kt_kind_at(problem, k);
        const int bounds = (kind >> KT_LOWER & 1) + (kind >> KT_UPPER & 1);
        entries += VECTORS_PER_BOUND * bounds + (kind > KT_ROW_KINDS ? 1 + bounds : 0);
    }
    return (double)entries;
}

double kt_solve_bytes(const kt_problem *problem, double factor_bytes)
{
    const double arrays =
        problem->other_bytes + factor_bytes + BYTES_PER_VARIABLE * problem->variables +
        BYTES_PER_NONZERO * (double)kt_sparse_entries(&problem->off_diagonal) / 2 +
        sizeof(double) * vector_entries(problem);
    return arrays + fmin(SLACK_SHARE * arrays, MOST_SLACK);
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
