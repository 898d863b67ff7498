/* What a solve leaves for the user, in the terms of the user's model. */
#ifndef KT_MODEL_SOLUTION_H
#define KT_MODEL_SOLUTION_H

#include "model/relaxation.h"

enum { KT_VECTOR_KINDS = KT_PRIMAL_RAY + 1, KT_LAST_STATUS = KT_NO_DUAL_INTERIOR };

/* Relative errors of the certificate; NaN for a part that the status does not have. */
typedef struct kt_errors {
    double primal;
    double dual;
    double gap;
    double ray;
} kt_errors;

static inline double kt_point_error(kt_errors errors)
{
    return fmax(fmax(errors.primal, errors.dual), errors.gap);
}

typedef struct kt_statistics {
    double iterations;
    double resumed_iterations; /* by the earlier solves that a checkpoint comes from */
    double attempts;
    double seconds;
    double threads;
    double ranks;
    double factor_entries;
    double factor_flops;
    double repaired_pivots;
    double refinement_steps;
    double corrector_steps;
    double simplex_iterations;
    double crossover_pushes;
    double analyses;
    double factorizations;
    double all_factor_flops;
    double factor_memory;
    double peak_memory;
    double iteration_bytes;
    double sent_bytes;
    double predicted_iteration_seconds;
    double presolved_rows;
    double presolved_columns;
    double presolved_nonzeros;
    double phase_seconds[KT_PHASES];
} kt_statistics;

typedef struct kt_solution {
    kt_pool pool;
    kt_status status;
    bool crossed_bounds; /* infeasible on its face, with no ray */
    bool is_remote;      /* all but the status and the objective are on rank 0 */
    double objective;
    double *vector[KT_VECTOR_KINDS]; /* by kt_vector; see kt_solution_has */
    double mu;                       /* of a central point */
    kt_partition_class *partition; /* by column, then by row; NULL unless asked for, and optimal */
    double undecided;              /* in that */
    /* The kt_basis_status of each column, then of each row, where the simplex ended; or NULL. It
     * serves as a start whatever the status. */
    uint8_t *basis;
    bool is_vertex;       /* the status is KT_OPTIMAL, and the vectors are those of that basis */
    kt_bounds cost_range; /* NULL unless it is a vertex, and the option ranging is on */
    kt_bounds rhs_range;
    kt_errors errors;
    kt_relaxation relaxation;
    kt_statistics statistics;
    const char *backend; /* the names of what finished the solve */
    const char *kkt;
    const char *method;
    const char *recovered_by; /* the recovery step that gave the results, or NULL */
    char stall_reason[256];   /* a clause that follows "stalled because" */
} kt_solution;

/* An empty solution with room for every vector. Check solution->pool.failed. */
void kt_solution_init(kt_solution *solution, const kt_model *model);
void kt_solution_free(kt_solution *solution);

/* Exchanges the two, but leaves the first its statistics. */
void kt_solution_replace(kt_solution *solution, kt_solution *better);

/* Sets the status, and forgets the figures that do not go with it. */
void kt_solution_conclude(kt_solution *solution, kt_status status);

bool kt_solution_has(const kt_solution *solution, kt_vector which);

bool kt_vector_is_by_row(kt_vector which);
kt_index kt_vector_length(const kt_model *model, kt_vector which);
const char *kt_vector_name(kt_vector which);
const char *kt_partition_name(kt_partition_class which);

/* In billions of flops a second; NaN if nothing was factored. */
double kt_factor_rate(const kt_statistics *statistics);

/* Every figure of a solution has a name, which is its key in JSON too. Returns the name of figure
 * 0, 1, ... and its value; NULL after the last. */
const char *kt_solution_statistic(const kt_solution *solution, int position, double *value);

#endif
