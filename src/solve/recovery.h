/* The recovery table: which attempt follows one that gave no status. Every retry is one of its
 * steps, and docs/internals/recovery.md describes each. */
#ifndef KT_SOLVE_RECOVERY_H
#define KT_SOLVE_RECOVERY_H

#include "solve/incumbent.h"
#include "solve/selection.h"

/* The changes that a step can make, besides those of presolve/modify.h. */
enum {
    KT_WARM = KT_PRESOLVE_CHANGES + 1, /* from a start */
    KT_ON_CPU = KT_WARM << 1,
    KT_SELF_DUAL = KT_WARM << 2,  /* hsd in place of primal-dual, or of the simplex */
    KT_AUGMENTED = KT_WARM << 3,  /* the augmented system in place of normal equations */
    KT_BY_SIMPLEX = KT_WARM << 4, /* the simplex in place of the method */
    KT_FROM_BASIS = KT_WARM << 5  /* the simplex from the job's basis, with no presolve */
};

enum { KT_MAX_STEPS = 14 };

typedef struct kt_recovery {
    const kt_job *job;
    kt_incumbent *incumbent;

    /* The settings of the current attempt. */
    unsigned changes;
    kt_options options;
    kt_goal goal;
    const double *start; /* for KT_WARM: the job's, or one that an attempt has handed over */
    bool may_sift;       /* before it presolves the whole model */
    bool keeps_problem;  /* of the last attempt, which is in the cache */

    /* How it has ended. */
    kt_error error;
    kt_status limit; /* or KT_UNSOLVED */
    bool was_presolved;
    bool has_run; /* since presolve did not end it */

    /* What all attempts so far have shown. */
    kt_selection selection;
    double *handed_point;   /* x, then y */
    bool has_gpu_point;     /* in that array, from the current attempt */
    const char *failed_kkt; /* that could not factor, in the latest run with a factor */
    int uses[KT_MAX_STEPS];
    bool
        could_augment; /* the latest factor was of normal equations, by a solver with either form */
    bool has_factored;
    bool has_stalled;
    bool has_tried_settling; /* by the step `simplex` */
    kt_status suspected;     /* as in kt_run_result */
    bool suspects_by_tiny;   /* in a model without its tiny coefficients */
} kt_recovery;

/* Has the settings of the first attempt. Takes an array from the pool: check pool->failed. */
kt_recovery kt_recovery_new(kt_pool *pool, const kt_job *job, kt_incumbent *incumbent);

/* Makes the settings those of an attempt with these changes, and counts it. */
void kt_begin_attempt(kt_recovery *recovery, unsigned changes);

/* The name of the table's step 0, 1, ...; NULL after the last. */
const char *kt_step_name(int position);

/* Whether the engine is left to the method auto. */
bool kt_selects_method(const kt_recovery *recovery);

/* Whether a stall of the current attempt would go to the simplex. */
bool kt_simplex_may_follow(const kt_recovery *recovery);

/* Whether presolve may fold the current attempt's problem by symmetry. */
bool kt_may_fold(const kt_recovery *recovery);

/* Whether the simplex is to solve the current attempt's problem. */
bool kt_takes_simplex(const kt_recovery *recovery, const kt_presolved *presolved);

/* Makes the settings those of a crossover from the incumbent's point. */
void kt_prepare_crossover(kt_recovery *recovery);

void kt_note_presolved(kt_recovery *recovery, const kt_presolved *presolved);

/* Keeps the best point of a run that may go on on the CPU, even after its error. */
void kt_note_gpu_point(kt_recovery *recovery, kt_candidate best);

void kt_note_run(kt_recovery *recovery, const kt_run_result *result);

/* Moves to the first step of the table that applies. Returns false if none does. */
bool kt_next_attempt(kt_recovery *recovery);

/* Once no step applies, writes into the solution why that would be a stall. */
void kt_explain_stall(const kt_recovery *recovery, kt_solution *solution);

#endif
