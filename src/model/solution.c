#include "model/solution.h"

void kt_solution_init(kt_solution *solution, const kt_model *model)
{
    *solution = (kt_solution){0};
    for (kt_vector which = KT_PRIMAL; which <= KT_PRIMAL_RAY; which++)
        solution->vector[which] = KT_NEW(&solution->pool, double, kt_vector_length(model, which));
}

void kt_solution_free(kt_solution *solution)
{
    kt_pool_free(&solution->pool);
    *solution = (kt_solution){0};
}

void kt_solution_replace(kt_solution *solution, kt_solution *better)
{
    const kt_solution worse = *solution;
    *solution = *better;
    solution->statistics = worse.statistics;
    *better = worse;
}

void kt_solution_conclude(kt_solution *solution, kt_status status)
{
    solution->status = status;
    if (status != KT_OPTIMAL) solution->partition = NULL;
    kt_errors *errors = &solution->errors;
    if (!kt_solution_has(solution, KT_PRIMAL)) solution->objective = errors->primal = NAN;
    if (!kt_solution_has(solution, KT_ROW_DUAL)) errors->dual = errors->gap = NAN;
    if (!kt_solution_has(solution, KT_DUAL_RAY) && !kt_solution_has(solution, KT_PRIMAL_RAY))
        errors->ray = NAN;
}

bool kt_solution_has(const kt_solution *solution, kt_vector which)
{
    const bool is_primal_point = which == KT_PRIMAL || which == KT_ROW_ACTIVITY;
    switch (solution->is_remote ? KT_UNSOLVED : solution->status) {
    case KT_UNSOLVED: return false;
    case KT_INFEASIBLE: return which == KT_DUAL_RAY && !solution->crossed_bounds;
    case KT_UNBOUNDED: return is_primal_point || which == KT_PRIMAL_RAY;
    case KT_NO_INTERIOR: return which == KT_DUAL_RAY;
    case KT_NO_DUAL_INTERIOR: return which == KT_PRIMAL_RAY;
    default: return is_primal_point || which == KT_ROW_DUAL || which == KT_REDUCED_COST;
    }
}

bool kt_vector_is_by_row(kt_vector which)
{
    return which == KT_ROW_ACTIVITY || which == KT_ROW_DUAL || which == KT_DUAL_RAY;
}

kt_index kt_vector_length(const kt_model *model, kt_vector which)
{
    return kt_vector_is_by_row(which) ? model->rows : model->columns;
}

const char *kt_vector_name(kt_vector which)
{
    static const char *const names[KT_VECTOR_KINDS] = {
        [KT_PRIMAL] = "primal",     [KT_ROW_ACTIVITY] = "row_activity",
        [KT_ROW_DUAL] = "row_dual", [KT_REDUCED_COST] = "reduced_cost",
        [KT_DUAL_RAY] = "dual_ray", [KT_PRIMAL_RAY] = "primal_ray"};
    return names[which];
}

const char *kt_partition_name(kt_partition_class which)
{
    static const char *const names[] = {[KT_PARTITION_UNDECIDED] = "undecided",
                                        [KT_PARTITION_SLACK] = "slack",
                                        [KT_PARTITION_LOWER] = "lower",
                                        [KT_PARTITION_UPPER] = "upper",
                                        [KT_PARTITION_FIXED] = "fixed"};
    return names[which];
}

int kt_status_is_certified(kt_status status)
{
    return (status >= KT_OPTIMAL && status <= KT_UNBOUNDED) ||
           (status >= KT_CENTRAL && status <= KT_NO_DUAL_INTERIOR);
}

const char *kt_status_name(kt_status status)
{
    static const char *const names[] = {[KT_UNSOLVED] = "unsolved",
                                        [KT_OPTIMAL] = "optimal",
                                        [KT_INFEASIBLE] = "infeasible",
                                        [KT_UNBOUNDED] = "unbounded",
                                        [KT_TIME_LIMIT] = "time_limit",
                                        [KT_ITERATION_LIMIT] = "iteration_limit",
                                        [KT_INTERRUPTED] = "interrupted",
                                        [KT_STALLED] = "stalled",
                                        [KT_CENTRAL] = "central",
                                        [KT_NO_INTERIOR] = "no_interior",
                                        [KT_NO_DUAL_INTERIOR] = "no_dual_interior"};
    return (unsigned)status < KT_LENGTH(names) ? names[status] : "unknown";
}

double kt_factor_rate(const kt_statistics *statistics)
{
    if (statistics->all_factor_flops == 0) return NAN;
    return statistics->all_factor_flops / statistics->phase_seconds[KT_PHASE_FACTOR] / 1e9;
}

static double fractional_integers(const kt_solution *solution)
{
    return solution->relaxation.fractional < 0 ? NAN : (double)solution->relaxation.fractional;
}

const char *kt_solution_statistic(const kt_solution *solution, int position, double *value)
{
    const kt_statistics *statistics = &solution->statistics;
    const double *seconds = statistics->phase_seconds;
    const struct {
        const char *name;
        double value;
    } figures[] = {{"iterations", statistics->iterations},
                   {"attempts", statistics->attempts},
                   {"seconds", statistics->seconds},
                   {"threads", statistics->threads},
                   {"ranks", statistics->ranks},
                   {"primal_error", solution->errors.primal},
                   {"dual_error", solution->errors.dual},
                   {"gap_error", solution->errors.gap},
                   {"ray_error", solution->errors.ray},
                   {"mu", solution->status == KT_CENTRAL ? solution->mu : NAN},
                   {"undecided", solution->partition ? solution->undecided : NAN},
                   {"analyses", statistics->analyses},
                   {"factor_entries", statistics->factor_entries},
                   {"factor_flops", statistics->factor_flops},
                   {"repaired_pivots", statistics->repaired_pivots},
                   {"refinement_steps", statistics->refinement_steps},
                   {"corrector_steps", statistics->corrector_steps},
                   {"simplex_iterations", statistics->simplex_iterations},
                   {"crossover_pushes", statistics->crossover_pushes},
                   {"factorizations", statistics->factorizations},
                   {"factor_gflops", kt_factor_rate(statistics)},
                   {"factor_memory", statistics->factor_memory},
                   {"peak_memory", statistics->peak_memory},
                   {"presolved_rows", statistics->presolved_rows},
                   {"presolved_columns", statistics->presolved_columns},
                   {"presolved_nonzeros", statistics->presolved_nonzeros},
                   {"presolve_seconds", seconds[KT_PHASE_PRESOLVE]},
                   {"analysis_seconds", seconds[KT_PHASE_ANALYSIS]},
                   {"assembly_seconds", seconds[KT_PHASE_ASSEMBLY]},
                   {"factor_seconds", seconds[KT_PHASE_FACTOR]},
                   {"substitution_seconds", seconds[KT_PHASE_SUBSTITUTION]},
                   {"vector_seconds", seconds[KT_PHASE_VECTOR]},
                   {"check_seconds", seconds[KT_PHASE_CHECK]},
                   {"proof_seconds", seconds[KT_PHASE_CHECK]},
                   {"crossover_seconds", seconds[KT_PHASE_CROSSOVER]},
                   {"simplex_seconds", seconds[KT_PHASE_SIMPLEX]},
                   {"iteration_bytes", statistics->iteration_bytes},
                   {"sent_bytes", statistics->sent_bytes},
                   {"predicted_iteration_seconds", statistics->predicted_iteration_seconds},
                   {"resumed_iterations", statistics->resumed_iterations},
                   {"relaxed_integers", solution->relaxation.integers},
                   {"fractional_integers", fractional_integers(solution)}};
    if (position < KT_LENGTH(figures)) *value = figures[position].value;
    return position < KT_LENGTH(figures) ? figures[position].name : NULL;
}
