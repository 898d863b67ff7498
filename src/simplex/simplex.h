/* A basis of an LP in standard form, with its factors and its solution, and the steps that the dual
 * simplex, the primal simplex, crossover and ranging share. */
#ifndef KT_SIMPLEX_SIMPLEX_H
#define KT_SIMPLEX_SIMPLEX_H

#include "base/progress.h"
#include "lu/lu.h"
#include "model/solution.h"
#include "simplex/pricing.h"
#include "simplex/standard_form.h"

/* One more status besides those of kt_basis_status: nonbasic, with equal bounds. In a crossover,
 * KT_BASIS_FREE also stands for a superbasic variable, which lies between its bounds. */
enum { KT_BASIS_FIXED = KT_BASIS_FREE + 1 };

/* By status, the direction in which a variable can leave its bound. */
static const double KT_MOVE[KT_BASIS_FIXED + 1] = {[KT_BASIS_LOWER] = 1, [KT_BASIS_UPPER] = -1};

/* A value, or a reduced cost, of the working LP may be this far on the wrong side. */
#define KT_SIMPLEX_TOLERANCE 1e-7

typedef enum kt_simplex_end {
    KT_SIMPLEX_GOES_ON,
    KT_SIMPLEX_OPTIMAL,
    KT_SIMPLEX_INFEASIBLE, /* the variable `culprit` cannot reach its bound */
    KT_SIMPLEX_UNBOUNDED,  /* nothing blocks it */
    KT_SIMPLEX_STALLED,
    KT_SIMPLEX_STOPPED, /* by a limit, or an interrupt */
    KT_SIMPLEX_NO_MEMORY
} kt_simplex_end;

/* Returns any end to the caller. */
#define KT_UNLESS_ENDED(call)                                                                      \
    do {                                                                                           \
        const kt_simplex_end step_end = (call);                                                    \
        if (step_end != KT_SIMPLEX_GOES_ON) return step_end;                                       \
    } while (0)

/* How small a pivot may be. Beyond the first, each pivot row and column is refined. */
typedef enum kt_precision { KT_PLAIN, KT_REFINED, KT_FINEST } kt_precision;

/* A basic variable, which a ratio test finds in one cache line. */
typedef struct kt_basic {
    double value;
    double lower;
    double upper;
    double weight; /* for the dual's steepest edge: the squared norm of its row of B^-1 */
} kt_basic;

/* The entries of e_p'B^-1 [A -I] for the nonbasic variables that are not fixed. */
typedef struct kt_pivot_row {
    kt_index count;
    kt_index *index;
    double *value;
} kt_pivot_row;

typedef struct kt_lp_numbers {
    double *cost;
    double *lower;
    double *upper;
} kt_lp_numbers;

/* Each number is the sum of two doubles. */
typedef struct kt_doubled {
    double *high;
    double *low;
} kt_doubled;

/* What a solve sets before it uses the simplex. */
typedef struct kt_simplex_run {
    kt_context *context;
    kt_statistics *statistics;
    double iteration_limit; /* on the statistic `iterations` */
    double budget;          /* likewise, but it ends as a stall */
    double factor_bytes;    /* the most that the factors may take */
    double objective;       /* the user's, where the working LP's is 0 */
    double objective_scale; /* from the working LP's to the user's */
    double primal_zoom;     /* unless 0, the working LP's values are this times x - vertex */
    double line_iteration;  /* of the log's latest line; below 0 before its heading */
    double line_seconds;
    bool is_cold; /* the basis is no better than that of the rows */
    bool is_in_first_phase;
    kt_index repairs; /* of the basis */
    uint64_t random;
} kt_simplex_run;

typedef struct kt_simplex {
    kt_pool pool;
    kt_standard_form form;
    kt_simplex_run run;
    kt_precision precision;

    /* By variable: the LP that the iterations are to solve, and their perturbed copy of it. */
    kt_lp_numbers target;
    kt_lp_numbers working;
    uint8_t *status;
    double *x; /* not of a basic variable */
    double *z; /* the reduced costs */

    kt_index *position; /* of a basic variable */

    /* By position in the basis. */
    kt_index *basic_variable;
    kt_basic *basic;

    kt_lu *lu;
    bool is_factored;
    double threshold; /* for the factors' pivots, which rises after trouble */

    kt_index culprit;
    double culprit_sign; /* the direction in which it should move */

    /* The vertex of the form itself, by variable, and its duals; see refine.h. */
    kt_doubled vertex;
    double *reduced_cost;

    /* Work space. */
    kt_sparse_vector column; /* B^-1 times the entering column */
    kt_sparse_vector rho;    /* the leaving position's row of B^-1 */
    kt_sparse_vector spare;
    kt_basic *spare_basic;
    kt_pivot_row row;
    kt_pivot_row breakpoints;
    double *sum; /* by variable; all 0 between uses */
    double *devex_weight;
    bool *is_reference;
    kt_pricing pricing;
    kt_doubled refined; /* by variable */
    kt_doubled dual;    /* by row */
    struct kt_compensated_sum *residual;
} kt_simplex;

/* ---- Life (setup.c) ---- */

/* NULL if memory is short. It has the basis of the rows. */
kt_simplex *kt_simplex_of_problem(const kt_problem *problem);

/* Makes *simplex, which may be NULL, that of the model. It keeps its edge weights, basis and
 * factors where the model has only grown, or has other costs and bounds. Returns false if memory is
 * short.
 */
bool kt_load_simplex(kt_simplex **simplex, const kt_model *model);

void kt_simplex_free(kt_simplex *simplex);

/* About what a simplex takes for an LP of this size, if its factors have little fill. */
double kt_simplex_bytes(double rows, double columns, double nonzeros);

/* Takes a kt_basis_status for each variable, or with NULL the basis of the rows, and factors it
 * unless it has those factors. Counts what it must change in run.repairs. */
kt_simplex_end kt_set_simplex_basis(kt_simplex *s, const uint8_t *basis);

/* Copies a basis that this simplex has left. A variable that was fixed, and no longer is, stays at
 * its value if that is still a bound. The side that its reduced cost wants would spoil primal
 * feasibility, and the dual simplex flips it there in any case. */
void kt_keep_released_values(const kt_simplex *s, const uint8_t *basis, uint8_t *copy);

/* Gives each nonbasic variable a status that suits the form's own bounds. */
void kt_align_statuses(const kt_simplex *s);

/* A fixed variable gets the side that the sign of its reduced cost gives. */
void kt_get_simplex_basis(const kt_simplex *s, const double *z, uint8_t *basis);

/* ---- The basis and its solution (basis.c) ---- */

/* The status at the bound that is nearest to x, or the free one. */
static inline uint8_t kt_nonbasic_status(double x, double lower, double upper)
{
    if (lower == upper) return KT_BASIS_FIXED;
    if (isinf(lower)) return isinf(upper) ? KT_BASIS_FREE : KT_BASIS_UPPER;
    return x - lower <= upper - x ? KT_BASIS_LOWER : KT_BASIS_UPPER;
}

static inline double kt_nonbasic_value(uint8_t status, double lower, double upper)
{
    return status == KT_BASIS_UPPER ? upper : status == KT_BASIS_FREE ? 0 : lower;
}

/* Makes variable k nonbasic, at its working bound that is nearest to x. */
static inline void kt_put_on_bound(const kt_simplex *s, kt_index k, double x)
{
    s->status[k] = kt_nonbasic_status(x, s->working.lower[k], s->working.upper[k]);
    s->x[k] = kt_nonbasic_value(s->status[k], s->working.lower[k], s->working.upper[k]);
}

/* How far a reduced cost is on the wrong side; below 0 if it is not. */
static inline double kt_dual_violation(uint8_t status, double z)
{
    return status == KT_BASIS_FREE ? fabs(z) : -KT_MOVE[status] * z;
}

static inline double kt_primal_violation(const kt_basic *b)
{
    const double below = b->lower - b->value;
    const double above = b->value - b->upper;
    return below > above ? below : above;
}

/* Seeded, and between 1 and 2. */
static inline double kt_random_factor(kt_simplex *s)
{
    s->run.random = s->run.random * 6364136223846793005U + 1442695040888963407U;
    return 1 + (double)(s->run.random >> 11) * 0x1p-53;
}

/* Makes a basis of these columns, as kt_lu_factor does. Those that are left out keep the status
 * basic, for the caller to change. */
kt_simplex_end kt_factor_columns(kt_simplex *s, const kt_index *columns, kt_index count,
                                 kt_pivot_rule rule);

kt_pivot_rule kt_usual_pivot_rule(const kt_simplex *s);

/* Factors the basis afresh, which changes the positions. A dependent column leaves, for its nearer
 * bound. */
kt_simplex_end kt_refactor(kt_simplex *s);

/* Values that are worked out afresh have other rounding errors, which can undo what the last pivots
 * did. Brent's method finds such a cycle among the bases that are factored. All zeros is a new one.
 */
typedef struct kt_cycle_watch {
    uint64_t hash;
    double iteration; /* at which that basis was seen */
    uint64_t bases;
} kt_cycle_watch;
bool kt_has_cycled(const kt_simplex *s, kt_cycle_watch *watch);

/* Whether new factors would now cost less than the updates do. */
bool kt_factors_are_stale(const kt_simplex *s);

/* Copies the target's costs, or its bounds, to the working LP. Nonbasic variables follow theirs. */
void kt_restore_costs(const kt_simplex *s);
void kt_restore_bounds(const kt_simplex *s);

/* Adds the working LP's solution, over these factors, to `vertex`, and makes its reduced costs,
 * over the second, `reduced_cost`. */
void kt_move_vertex(const kt_simplex *s, double primal_zoom, double dual_zoom);

void kt_compute_values(kt_simplex *s);
void kt_compute_reduced_costs(kt_simplex *s);

/* ---- The steps of an iteration (pivot.c) ---- */

/* v += factor times the variable's column. */
void kt_add_column(const kt_simplex *s, kt_index variable, double factor, kt_sparse_vector *v);

/* Each also keeps its part of the update. The first sets `column`, the second `rho` and `row`. */
void kt_compute_column(kt_simplex *s, kt_index variable);
void kt_compute_row(kt_simplex *s, kt_index position);

/* A ratio test passes over what is smaller. */
double kt_least_pivot(const kt_simplex *s);

/* Whether two ways of working out a pivot agree. If not, the factors must be made afresh, and where
 * they are fresh already, the pivot is not to be trusted. */
bool kt_pivot_is_stable(kt_simplex *s, double one, double other);

/* z -= step times the row. */
void kt_update_reduced_costs(const kt_simplex *s, double step);

/* The entering variable takes the position, with this value. The leaving one's status and value
 * are the caller's to set. */
kt_simplex_end kt_exchange(kt_simplex *s, kt_index position, kt_index entering, double value,
                           double pivot);

/* ---- The methods ---- */

/* For a basis that has its values and reduced costs. Flips and cost shifts make it dual feasible
 * (dual.c). */
kt_simplex_end kt_dual_simplex(kt_simplex *s, bool perturbs);

/* For one that is primal feasible, and has its values and reduced costs (primal.c). */
kt_simplex_end kt_primal_simplex(kt_simplex *s);

/* Solves the target from the basis that it has (optimize.c). */
kt_simplex_end kt_optimize(kt_simplex *s);

/* Makes the target the form itself. */
void kt_aim_at_form(kt_simplex *s);

/* ---- The log and the limits (report.c) ---- */

/* Calls the progress callback, and writes a line if one is due. */
void kt_report_simplex(kt_simplex *s, const char *phase);

/* Before an iteration. */
kt_simplex_end kt_count_iteration(const kt_simplex *s);

#endif
