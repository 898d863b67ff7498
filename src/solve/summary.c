#include "solve/summary.h"

#include "base/memory.h"
#include "check/conflict.h"
#include "pdhg/cost.h"
#include "solve/vertex.h"

#include <stdio.h>

/* Of the finite, nonzero values. */
typedef struct range {
    double smallest;
    double largest;
    char text[32];
} range;

static void widen(range *r, const double *values, kt_count count)
{
    for (kt_count k = 0; k < count; k++) {
        const double size = fabs(values[k]);
        if (size == 0 || isinf(size)) continue;
        if (r->smallest == 0 || size < r->smallest) r->smallest = size;
        if (size > r->largest) r->largest = size;
    }
    if (r->largest == 0)
        (void)snprintf(r->text, sizeof r->text, "none");
    else
        (void)snprintf(r->text, sizeof r->text, "[%.0e, %.0e]", r->smallest, r->largest);
}

static range range_of(const double *values, kt_count count)
{
    range r = {0};
    widen(&r, values, count);
    return r;
}

static range range_of_bounds(kt_bounds bounds, kt_index count)
{
    range r = range_of(bounds.lower, count);
    widen(&r, bounds.upper, count);
    return r;
}

static void log_size(const kt_context *context, const char *opening, double rows, double columns,
                     double nonzeros)
{
    KT_SAY(context, "%s %.0f row%s, %.0f column%s, %.0f nonzero%s", opening, rows, kt_plural(rows),
           columns, kt_plural(columns), nonzeros, kt_plural(nonzeros));
}

void kt_record_presolved(const kt_job *job, const kt_presolved *presolved)
{
    const kt_problem *problem = &presolved->problem;
    kt_statistics *statistics = job->statistics;
    kt_communicator *ranks = kt_holders_of(job->model);
    statistics->presolved_rows = kt_sum_over_ranks(ranks, kt_extent_length(problem, KT_ROWS));
    statistics->presolved_columns = kt_sum_over_ranks(ranks, problem->columns);
    statistics->presolved_nonzeros = kt_sum_over_ranks(ranks, kt_nonzeros_of(problem));
    if (presolved->changes & KT_NO_PRESOLVE || presolved->has_conflict) return;
    log_size(job->context, "Presolve  leaves", statistics->presolved_rows,
             statistics->presolved_columns, statistics->presolved_nonzeros);
}

void kt_record_run(const kt_job *job, const kt_run_result *result, kt_solution *solution)
{
    const kt_backend *backend = &job->cache->backend;
    kt_kkt *kkt = backend->kkt;
    solution->method = result->method;
    solution->backend = backend->executor   ? backend->executor->name
                        : job->device.petsc ? "petsc"
                                            : "cpu";
    solution->kkt = kkt ? kkt->name : "none";
    if (!kkt) return;
    kt_statistics *statistics = job->statistics;
    statistics->factor_entries = kkt->summary.entries;
    statistics->factor_flops = kkt->summary.flops;
    statistics->factor_memory = kkt->summary.bytes;
    statistics->factorizations += (double)kkt->factorizations;
    statistics->all_factor_flops += (double)kkt->factorizations * kkt->summary.flops;
    statistics->repaired_pivots += (double)kkt->repaired_pivots;
    kkt->factorizations = kkt->repaired_pivots = 0;
}

void kt_log_model(const kt_context *context, const kt_model *model)
{
    if (!kt_is_logged(context, KT_LOG_INFO)) return;
    const kt_count nonzeros = kt_sparse_entries(&model->matrix);
    const char *opening = model->sense < 0 ? "Model     maximise;" : "Model     minimise;";
    const kt_block *block = model->block;
    if (block) {
        log_size(context, opening, (double)kt_global_count(block, KT_ROWS),
                 (double)kt_global_count(block, KT_COLUMNS), block->all_nonzeros);
        return;
    }
    log_size(context, opening, model->rows, model->columns, (double)nonzeros);
    KT_SAY(context, "Ranges    matrix %s, costs %s,", range_of(model->matrix.value, nonzeros).text,
           range_of(model->cost, model->columns).text);
    KT_SAY(context, "          row bounds %s, column bounds %s",
           range_of_bounds(model->row, model->rows).text,
           range_of_bounds(model->column, model->columns).text);
}

static const char *why_it_stopped(kt_status status)
{
    switch (status) {
    case KT_TIME_LIMIT: return "Stopped at the time limit";
    case KT_ITERATION_LIMIT: return "Stopped at the iteration limit";
    case KT_INTERRUPTED: return "Interrupted";
    default: return "Stalled short of the tolerance";
    }
}

static void log_ray(const kt_context *context, const kt_solution *solution)
{
    const kt_errors *errors = &solution->errors;
    switch (solution->status) {
    case KT_INFEASIBLE:
        KT_SAY(context, "Infeasible: no point meets all the constraints");
        KT_SAY(context, "Certified by a Farkas ray, with error %.1e", errors->ray);
        break;
    case KT_UNBOUNDED:
        KT_SAY(context, "Unbounded: the objective%s improves without limit",
               solution->relaxation.integers ? " of the LP relaxation" : "");
        KT_SAY(context,
               "Certified by a feasible point and an improving ray, with errors %.1e and %.1e",
               errors->primal, errors->ray);
        break;
    case KT_NO_INTERIOR:
        KT_SAY(context,
               "No central path: the model has no interior, as some bound is always tight");
        KT_SAY(context, "Certified by bounds that add up to 0 <= 0, with error %.1e", errors->ray);
        break;
    default:
        KT_SAY(context,
               "No central path: the dual has no interior, as some slack can grow for ever");
        KT_SAY(context, "Certified by a ray that costs nothing, with error %.1e", errors->ray);
    }
}

static void log_point(const kt_context *context, const kt_solution *solution,
                      const kt_options *options)
{
    const int digits = (int)fmax(8, round(-log10(options->tolerance))); /* More would be noise. */
    const kt_errors *errors = &solution->errors;
    if (solution->status == KT_OPTIMAL)
        KT_SAY(context, "Optimal: objective %.*g%s%s", digits, solution->objective,
               solution->relaxation.integers ? " for the LP relaxation" : "",
               solution->is_vertex        ? ", at a vertex"
               : kt_wants_vertex(options) ? ", but with no basis"
                                          : "");
    else if (solution->status == KT_CENTRAL)
        KT_SAY(context, "Central: objective %.*g at mu = %g", digits, solution->objective,
               solution->mu);
    else
        KT_SAY(context, "%s: nothing is certified; the best point has objective %.8g",
               why_it_stopped(solution->status), solution->objective);
    KT_SAY(context, "%s primal error %.1e, dual error %.1e, %s %.1e",
           kt_status_is_certified(solution->status) ? "Certified with" : "Errors   ",
           errors->primal, errors->dual, solution->mu > 0 ? "centrality error" : "gap",
           errors->gap);
}

static void log_seconds(const kt_context *context, const kt_statistics *statistics,
                        bool has_no_factor)
{
    const double *seconds = statistics->phase_seconds;
    if (has_no_factor) {
        KT_SAY(context, "Seconds   presolve %.3f, analysis %.3f, vectors %.3f, check %.3f",
               seconds[KT_PHASE_PRESOLVE], seconds[KT_PHASE_ANALYSIS], seconds[KT_PHASE_VECTOR],
               seconds[KT_PHASE_CHECK]);
        return;
    }
    char rate[48] = "";
    if (kt_factor_rate(statistics) >= 0.05)
        (void)snprintf(rate, sizeof rate, " at %.1f GFlop/s", kt_factor_rate(statistics));
    KT_SAY(context, "Seconds   presolve %.3f, analysis %.3f, assembly %.3f, factor %.3f%s,",
           seconds[KT_PHASE_PRESOLVE], seconds[KT_PHASE_ANALYSIS], seconds[KT_PHASE_ASSEMBLY],
           seconds[KT_PHASE_FACTOR], rate);
    KT_SAY(context, "          substitution %.3f, vectors %.3f, check %.3f",
           seconds[KT_PHASE_SUBSTITUTION], seconds[KT_PHASE_VECTOR], seconds[KT_PHASE_CHECK]);
}

static void log_costs(const kt_context *context, const kt_solution *solution)
{
    const kt_statistics *statistics = &solution->statistics;
    const double *seconds = statistics->phase_seconds;
    char peak[KT_BYTES_TEXT_SIZE];
    KT_SAY(context, "Work      %.0f iteration%s in %.3f seconds; peak memory %s",
           statistics->iterations, kt_plural(statistics->iterations), statistics->seconds,
           kt_format_bytes(statistics->peak_memory, peak));
    const bool has_simplex = seconds[KT_PHASE_SIMPLEX] > 0;
    const bool has_no_factor =
        (statistics->iteration_bytes > 0 || has_simplex) && statistics->factorizations == 0;
    if (!has_no_factor)
        KT_SAY(context, "          %.0f factorization%s, %.0f corrector%s, %.0f refinement%s",
               statistics->factorizations, kt_plural(statistics->factorizations),
               statistics->corrector_steps, kt_plural(statistics->corrector_steps),
               statistics->refinement_steps, kt_plural(statistics->refinement_steps));
    if (has_simplex)
        KT_SAY(context, "          %.0f crossover push%s, %.0f simplex iteration%s",
               statistics->crossover_pushes, statistics->crossover_pushes == 1 ? "" : "es",
               statistics->simplex_iterations, kt_plural(statistics->simplex_iterations));
    if (statistics->attempts > 1)
        KT_SAY(context, "          %.0f attempts%s%s", statistics->attempts,
               solution->recovered_by ? "; recovered by " : "",
               solution->recovered_by ? solution->recovered_by : "");
    log_seconds(context, statistics, has_no_factor);
    if (has_simplex)
        KT_SAY(context, "          crossover %.3f, simplex %.3f", seconds[KT_PHASE_CROSSOVER],
               seconds[KT_PHASE_SIMPLEX]);
}

static void log_partition(const kt_context *context, const char *opening,
                          const kt_partition_class *partition, kt_index count)
{
    kt_index of[KT_PARTITION_FIXED + 1] = {0};
    for (kt_index k = 0; k < count; k++) of[partition[k]]++;
    KT_SAY(context, "%s %d always at a bound, %d slack in some optimum, %d fixed, %d undecided",
           opening, of[KT_PARTITION_LOWER] + of[KT_PARTITION_UPPER], of[KT_PARTITION_SLACK],
           of[KT_PARTITION_FIXED], of[KT_PARTITION_UNDECIDED]);
}

static void warn_of_stall(const kt_context *context, const kt_solution *solution,
                          const kt_options *options)
{
    kt_log(context, KT_LOG_WARNING, "stalled because %s", solution->stall_reason);
    const bool is_default =
        options->method <= KT_METHOD_HSD && options->step.step_factor == KT_AUTO_STEP_FACTOR;
    if (!is_default && options->step.mu == 0 && options->method != KT_METHOD_PDHG)
        kt_log(
            context, KT_LOG_WARNING,
            "the chosen method, or its options, may be the cause of the stall; try the defaults");
}

void kt_log_result(const kt_context *context, const kt_model *model, const kt_solution *solution,
                   const kt_options *options)
{
    if (solution->status == KT_STALLED) warn_of_stall(context, solution, options);
    if (!kt_is_logged(context, KT_LOG_INFO)) return;
    KT_SAY(context, "%s", "");
    if (solution->crossed_bounds && model->block)
        KT_SAY(context, "Infeasible: on some rank a lower bound lies above its upper bound");
    else if (solution->crossed_bounds)
        (void)kt_log_crossed(context, model);
    else if (kt_solution_has(solution, KT_ROW_DUAL))
        log_point(context, solution, options);
    else
        log_ray(context, solution);
    kt_log_relaxation(context, solution->relaxation);
    if (solution->partition) {
        log_partition(context, "Partition columns:", solution->partition, model->columns);
        log_partition(context, "          rows:", solution->partition + model->columns,
                      model->rows);
    }
    if (kt_solution_has(solution, KT_DUAL_RAY) && !model->block)
        kt_log_conflict(context, model, solution->vector[KT_DUAL_RAY]);
    log_costs(context, solution);
}
