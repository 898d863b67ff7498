#include "kkt/bordered.h"

/* The regularisation falls by this factor at a time, to this least value. */
typedef struct decay {
    double factor;
    double least;
} decay;

static const decay USUAL_DECAY = {10, 1e-16};
static const decay FAST_DECAY = {1e3, 1e-40};

/* It grows for noise above these multiples of the tolerance and of the bias, and above what any
 * solve may have. */
static const double NOTABLE_NOISE = 0.3;
static const double NOISE_OVER_BIAS = 100;
static const double LEAST_NOISE = 1e-10;
static const double GREATEST_REGULARISATION = 1e-5;

/* Steps in a row may fail to halve the squared residual. One or two often precede a large gain. */
enum { MAX_SLOW_STEPS = 3 };

enum { MAX_REFACTORINGS = 3 };

/* On a huge problem, all the directions would take more memory than the method's own vectors. */
static int kept_refinements(kt_index variables)
{
    const double fitting = 48e6 / (2 * sizeof(double) * (1.0 + variables));
    return (int)fmax(2, fmin(fitting, KT_MAX_REFINEMENTS));
}

kt_error kt_bordered_init(kt_bordered *system, kt_executor *executor, kt_index variables,
                          kt_context *context)
{
    *system = (kt_bordered){.executor = executor,
                            .context = context,
                            .diagonal = kt_new_vector(executor, KT_VARIABLES),
                            .column = kt_new_vector(executor, KT_VARIABLES),
                            .row = kt_new_vector(executor, KT_VARIABLES),
                            .weight = kt_new_vector(executor, KT_VARIABLES),
                            .solved_column = kt_new_vector(executor, KT_VARIABLES),
                            .kept_refinements = kept_refinements(variables)};
    for (int k = 0; k < system->kept_refinements; k++) {
        system->refinements[k].direction.u = kt_new_vector(executor, KT_VARIABLES);
        system->refinements[k].image = kt_new_vector(executor, KT_VARIABLES);
    }
    return executor->allocation_error;
}

static kt_error factor(kt_bordered *system)
{
    kt_kkt *kkt = system->kkt;
    system->has_solved_column = false;
    system->factored_with = system->regularisation;
    const kt_phase interrupted = kt_enter_phase(system->context, KT_PHASE_FACTOR);
    const kt_error error = kkt->ops->factor(kkt, system->diagonal, system->regularisation);
    kt_enter_phase(system->context, interrupted);
    return error;
}

kt_error kt_bordered_factor(kt_bordered *system)
{
    system->initial_shift = 0;
    return factor(system);
}

static kt_error solve_with_k(kt_bordered *system, const double *rhs, double *u)
{
    kt_kkt *kkt = system->kkt;
    const double *const given[] = {rhs, system->column};
    double *const solved[] = {u, system->ignores_border ? u : system->solved_column};
    const int vectors = system->has_solved_column || system->ignores_border ? 1 : 2;
    const kt_phase interrupted = kt_enter_phase(system->context, KT_PHASE_SUBSTITUTION);
    KT_TRY(kkt->ops->solve(kkt, vectors, given, solved));
    kt_enter_phase(system->context, interrupted);
    system->has_solved_column = true;
    return KT_REDUCE(system->executor, dots, &system->row_dots, system->row, solved[0], solved[1]);
}

/* A bad pivot can slip through a library's own check. It then shows in the first solve. */
kt_error kt_bordered_begin_solve(kt_bordered *system, const double *rhs, double *u)
{
    const double *dots = system->row_dots.sum;
    for (int tries = system->has_solved_column ? 0 : MAX_REFACTORINGS;; tries--) {
        KT_TRY(solve_with_k(system, rhs, u));
        if (tries == 0 || isfinite(dots[KT_SUM_FIRST] + dots[KT_SUM_SECOND])) return KT_OK;
        if (!kt_grow_shift(system->kkt)) return KT_OK;
        KT_TRY(factor(system));
    }
}

/* rho = (beta - row'K^-1 rhs) / (corner + row'K^-1 column) */
double kt_bordered_rho(const kt_bordered *system, double beta)
{
    const double *dots = system->row_dots.sum;
    if (system->ignores_border) return 0;
    return (beta - dots[KT_SUM_FIRST]) / (system->corner + dots[KT_SUM_SECOND]);
}

kt_error kt_bordered_end_solve(const kt_bordered *system, kt_bordered_vector solution)
{
    if (system->ignores_border) return KT_OK;
    return KT_LAUNCH(system->executor, axpy, NULL, solution.rho, system->solved_column, solution.u);
}

/* ---- Iterative refinement, by generalised conjugate residuals ----
 * Every solve meets the last row exactly, so the residual has no scalar part. */

/* residual = weight (rhs - the system times x), where a NULL rhs is zero. */
static kt_error compute_residual(const kt_bordered *system, const double *rhs, kt_bordered_vector x,
                                 double *residual, kt_reductions *norms)
{
    kt_executor *executor = system->executor;
    KT_TRY(executor->ops->multiply(executor, KT_VARIABLES, residual, x.u));
    return KT_LAUNCH(executor, kkt_residual, norms, .residual = residual,
                     .rhs = rhs ? rhs : system->column, .rhs_factor = rhs != NULL, .rho = x.rho,
                     .column = system->column, .diagonal = system->diagonal, .u = x.u,
                     .weight = system->weight, .regularisation = system->factored_with);
}

/* Moves x along a search direction, and its residual with it. */
static kt_error move_along(const kt_bordered *system, const kt_refinement *along, double length,
                           kt_bordered_vector *x, double *residual)
{
    x->rho += length * along->direction.rho;
    KT_TRY(KT_LAUNCH(system->executor, axpy, NULL, length, along->direction.u, x->u));
    return KT_LAUNCH(system->executor, axpy, NULL, length, along->image, residual);
}

/* Solves for the current residual, and makes the image orthogonal to those before it. */
static kt_error find_direction(kt_bordered *system, int position)
{
    kt_executor *executor = system->executor;
    const int kept = system->kept_refinements;
    kt_refinement *fresh = &system->refinements[position % kept];
    KT_TRY(KT_LAUNCH(executor, unweight, NULL, fresh->image, system->residual, system->weight));
    KT_TRY(kt_bordered_begin_solve(system, fresh->image, fresh->direction.u));
    fresh->direction.rho = kt_bordered_rho(system, 0);
    KT_TRY(kt_bordered_end_solve(system, fresh->direction));
    KT_TRY(compute_residual(system, NULL, fresh->direction, fresh->image, NULL));
    for (int before = position < kept ? 0 : position - kept + 1; before < position; before++) {
        const kt_refinement *old = &system->refinements[before % kept];
        kt_reductions dots;
        KT_TRY(KT_REDUCE(executor, dots, &dots, fresh->image, old->image, old->image));
        KT_TRY(move_along(system, old, -dots.sum[KT_SUM_FIRST] / old->image_squared,
                          &fresh->direction, fresh->image));
    }
    system->refinement_steps++;
    return KT_OK;
}

/* Moves along a new direction to the least residual, and updates its squared norm. */
static kt_error refine_once(kt_bordered *system, int position, kt_bordered_vector *solution,
                            double *squared)
{
    kt_executor *executor = system->executor;
    kt_refinement *fresh = &system->refinements[position % system->kept_refinements];
    KT_TRY(find_direction(system, position));
    kt_reductions dots;
    KT_TRY(KT_REDUCE(executor, dots, &dots, fresh->image, fresh->image, system->residual));
    fresh->image_squared = dots.sum[KT_SUM_FIRST];
    const double length = -dots.sum[KT_SUM_SECOND] / fresh->image_squared;
    if (!isfinite(length)) return KT_OK;
    KT_TRY(move_along(system, fresh, length, solution, system->residual));
    KT_TRY(KT_REDUCE(executor, dots, &dots, system->residual, system->residual, system->residual));
    *squared = dots.sum[KT_SUM_FIRST];
    return KT_OK;
}

/* Regularisation trades rounding noise for a known bias. The next factorization gets less if the
 * bias is over a tenth of both the tolerance and the noise. It gets more if the noise matters, is
 * far above the bias, and can come from dividing by that diagonal. */
static double adapted(const kt_bordered *system, bool is_of_rows, double tolerance)
{
    const double used = is_of_rows ? system->factored_with.rows : system->factored_with.columns;
    const double planned =
        is_of_rows ? system->regularisation.rows : system->regularisation.columns;
    const double *squares = system->residual_norms.sum;
    const double bias = sqrt(squares[is_of_rows ? KT_SUM_ROW_BIAS : KT_SUM_COLUMN_BIAS]);
    const double noise = sqrt(squares[KT_SUM_NOISE]);
    const decay by = system->has_huge_solution ? FAST_DECAY : USUAL_DECAY;
    if (bias > fmax(tolerance, noise) / 10) return fmax(used / by.factor, by.least);
    const bool is_divisor =
        system->kkt->summary.form != (is_of_rows ? KT_FORM_ROWS : KT_FORM_COLUMNS);
    const bool grows =
        is_divisor && !system->has_huge_solution && planned >= used &&
        noise > fmax(fmax(NOTABLE_NOISE * tolerance, NOISE_OVER_BIAS * bias), LEAST_NOISE);
    return grows ? fmin(used * by.factor, GREATEST_REGULARISATION) : planned;
}

kt_error kt_bordered_refine(kt_bordered *system, const double *rhs, kt_bordered_vector *solution,
                            double tolerance)
{
    KT_TRY(compute_residual(system, rhs, *solution, system->residual, &system->residual_norms));
    KT_TRY(system->executor->ops->collect(system->executor));
    double squared = system->residual_norms.sum[KT_SUM_SQUARES];
    system->regularisation =
        (kt_regularisation){adapted(system, false, tolerance), adapted(system, true, tolerance)};
    int slow_steps = 0;
    for (int k = 0; k < KT_MAX_REFINEMENTS && squared > tolerance * tolerance; k++) {
        const double before = squared;
        KT_TRY(refine_once(system, k, solution, &squared));
        slow_steps = squared < before / 2 ? 0 : slow_steps + 1;
        if (!(squared < before) || slow_steps == MAX_SLOW_STEPS) break;
    }
    system->refined_residual = sqrt(squared);
    return KT_OK;
}

/* No rounding error outweighs the largest shift. So if the inertia is still wrong then, the fault
 * is in the count, and the first factor was as good as any. */
kt_error kt_bordered_confirm(kt_bordered *system, double tolerance, bool *is_replaced)
{
    kt_kkt *kkt = system->kkt;
    *is_replaced = kt_bordered_has_doubts(system) && !(system->refined_residual <= tolerance) &&
                   !kt_must_stop(system->context);
    if (!*is_replaced) return KT_OK;
    if (system->initial_shift == 0) system->initial_shift = kkt->shift;
    if (!kt_has_largest_shift(kkt)) {
        kkt->repaired_pivots++;
        (void)kt_grow_shift(kkt);
        return factor(system);
    }
    *is_replaced = system->ignores_inertia = isfinite(system->refined_residual);
    if (!*is_replaced) return KT_OK;
    kt_log(system->context, KT_LOG_WARNING,
           "%s reports a wrong inertia whatever the shift, so its count is ignored", kkt->name);
    kkt->shift = system->initial_shift;
    return factor(system);
}
