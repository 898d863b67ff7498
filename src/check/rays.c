/* The checks of a Farkas ray, and of a ray that improves the objective without limit. A ray's gain
 * is its dual objective, or the fall of the objective along it. */
#include "check/parts.h"

typedef struct ray_sums {
    kt_compensated_sum gain;
    double violation;       /* the largest */
    double relative;        /* the largest, each against its own terms */
    double all_violations;  /* their sum */
    double plain_violation; /* the largest, if the sums are not compensated */
    double plain_loss;      /* of gain, to the noise that such sums leave at huge bounds */
    double huge_number;     /* the largest huge bound, or cost, that adds to the gain */
} ray_sums;

/* Such a bound drives the columns as far out, and such a cost the duals. */
static void note_huge(ray_sums *sums, double multiplier, double number)
{
    if (multiplier * number > 0 && kt_is_huge(number))
        sums->huge_number = fmax(sums->huge_number, fabs(number));
}

/* Returns the violation against its own terms. */
static double add_violation(ray_sums *sums, double violation, double terms)
{
    if (violation == 0) return 0;
    sums->all_violations += violation;
    sums->violation = kt_worse(sums->violation, violation);
    sums->relative = kt_worse(sums->relative, violation / terms);
    return violation / terms;
}

static ray_sums merged(const ray_sums *of_rank, int ranks)
{
    ray_sums sums = of_rank[0];
    for (const ray_sums *other = of_rank + 1; other < of_rank + ranks; other++) {
        kt_add_sum(&sums.gain, other->gain);
        sums.violation = kt_worse(sums.violation, other->violation);
        sums.relative = kt_worse(sums.relative, other->relative);
        sums.all_violations += other->all_violations;
        sums.plain_violation = kt_worse(sums.plain_violation, other->plain_violation);
        sums.plain_loss += other->plain_loss;
        sums.huge_number = fmax(sums.huge_number, other->huge_number);
    }
    return sums;
}

/* Against the gain alone, a feasible model whose points are all huge would pass for infeasible.
 * Against its own terms, the ray is exact for a matrix that differs from A by that share. */
static kt_ray_result conclude(const kt_check *check, ray_sums own)
{
    const ray_sums sums = merged(KT_OF_ALL_RANKS(check, own));
    const double gain = kt_sum_value(sums.gain);
    if (!(gain > KT_ROUNDING * sums.gain.magnitude)) return (kt_ray_result){.error = INFINITY};
    const double strict = kt_worse(KT_RAY_FACTOR * (sums.relative - KT_ROUNDING),
                                   sums.plain_violation / (KT_SAFETY_FACTOR * gain));
    const double loss = kt_worse(sums.plain_loss, sums.all_violations * sums.huge_number);
    return (kt_ray_result){.error = kt_worse(sums.violation / gain, sums.relative),
                           .is_near_ray =
                               !(strict <= check->tolerance && loss <= KT_RAY_LOSS * gain),
                           .scale = gain};
}

/* ---- Infeasibility ---- */

/* A huge bound would multiply the noise in a multiplier into a loss, and so counts as none: a model
 * that is infeasible without it is infeasible with it. */
static double usable_bound(kt_bounds bounds, kt_index k, double multiplier, double terms)
{
    const double bound = kt_active_bound(bounds, k, multiplier);
    const bool is_noise = fabs(multiplier) <= KT_RAY_NOISE * terms;
    return is_noise && kt_is_huge(bound) && multiplier * bound <= 0 ? INFINITY : bound;
}

/* Returns the column's violation against its own terms. */
static double add_column(ray_sums *sums, kt_bounds bounds, kt_index j, kt_compensated_sum price)
{
    const double multiplier = -kt_sum_value(price);
    const double plain_bound = kt_active_bound(bounds, j, -price.sum);
    if (isinf(plain_bound))
        sums->plain_violation = kt_worse(sums->plain_violation, fabs(price.sum));
    const double plain_term = isinf(plain_bound) ? 0 : -price.sum * plain_bound;
    const double bound = usable_bound(bounds, j, multiplier, price.magnitude);
    sums->plain_loss += (isinf(bound) ? 0 : multiplier * bound) - plain_term;
    if (isinf(bound)) return add_violation(sums, fabs(multiplier), price.magnitude);
    kt_add_product(&sums->gain, multiplier, bound);
    note_huge(sums, multiplier, bound);
    /* The rounding in A'y, too, is multiplied by the bound. */
    sums->gain.magnitude += (price.magnitude - fabs(multiplier)) * fabs(bound);
    return 0;
}

kt_ray_result kt_check_farkas_ray(const kt_check *check, const double *y)
{
    const kt_model *model = check->model;
    ray_sums sums = {0};
    y = kt_with_ghosts(check, KT_ROWS, y);
    for (kt_index i = 0; i < model->rows; i++) {
        const double wrong_sign = kt_add_bound_term(&sums.gain, model->row, i, y[i]);
        note_huge(&sums, y[i], kt_active_bound(model->row, i, y[i]));
        kt_note_error(check->dual_errors, model->columns + i,
                      add_violation(&sums, wrong_sign, fabs(y[i])));
    }
    for (kt_index j = 0; j < model->columns; j++)
        kt_note_error(check->dual_errors, j,
                      add_column(&sums, model->column, j, kt_multiply_column(model, j, y)));
    return conclude(check, sums);
}

/* ---- Unboundedness ---- */

/* How fast a direction runs into the bounds of k. */
static double blocked(kt_bounds bounds, kt_index k, double direction)
{
    return isinf(kt_active_bound(bounds, k, -direction)) ? 0 : fabs(direction);
}

kt_ray_result kt_check_improving_ray(const kt_check *check, const double *d)
{
    const kt_model *model = check->model;
    ray_sums sums = {0};
    kt_multiply_rows(check, d);
    for (kt_index i = 0; i < model->rows; i++) {
        const kt_compensated_sum change = check->activity[i];
        const double speed = blocked(model->row, i, kt_sum_value(change));
        kt_note_error(check->primal_errors, model->columns + i,
                      add_violation(&sums, speed, change.magnitude));
        sums.plain_violation = kt_worse(sums.plain_violation, blocked(model->row, i, change.sum));
    }
    for (kt_index j = 0; j < model->columns; j++) {
        const double speed = blocked(model->column, j, d[j]);
        kt_note_error(check->primal_errors, j, add_violation(&sums, speed, fabs(d[j])));
        kt_add_product(&sums.gain, -model->sense * model->cost[j], d[j]);
        note_huge(&sums, d[j], -model->sense * model->cost[j]);
    }
    return conclude(check, sums);
}
