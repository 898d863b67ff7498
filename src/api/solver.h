/* What is behind the opaque handle. */
#ifndef KT_API_SOLVER_H
#define KT_API_SOLVER_H

#include "api/ranks.h"
#include "base/cores.h"
#include "base/team.h"
#include "model/edits.h"
#include "solve/cache.h"

struct kt_solver {
    kt_context context;
    kt_options options;
    const kt_engine_ops *engine; /* unless NULL, in place of the one that the options choose */
    void *stream;                /* the user's cudaStream_t */
    kt_cuda_starter starter;
    kt_ranks ranks;
    bool has_model;
    kt_model model;               /* is out of date until kt_require_model has applied the edits */
    const kt_model *solved_model; /* during a solve: that, or it without its rounding errors */
    kt_edits edits;
    kt_solution solution;
    kt_start start;
    kt_cache cache;
    kt_kept_cap thread_cap;
    bool is_in_batch;
};

/* Returns an error from a public function if the solver, or the argument, is a null pointer. */
#define KT_REQUIRE(solver, argument)                                                               \
    do {                                                                                           \
        if (!(solver)) return KT_ERROR_ARGUMENT;                                                   \
        if (!(argument))                                                                           \
            return KT_FAIL(&(solver)->context, KT_ERROR_ARGUMENT, "%s: %s is NULL", __func__,      \
                           #argument);                                                             \
    } while (0)

/* All three fail if there is no model. The first two bring it up to date, which may take a pass
 * over it. */
kt_error kt_require_model(kt_solver *solver);
kt_error kt_require_model_or_block(kt_solver *solver);
kt_error kt_require_editable_model(kt_solver *solver);

/* Fails if the model is one rank's block. */
kt_error kt_refuse_block(kt_solver *solver);

/* The option threads, resolved and capped. */
int kt_solver_threads(kt_solver *solver);

/* Begins the part of a call that may use threads, which kt_unwatch_team must end. Sets their count,
 * and logs any cap. */
void kt_begin_threads(kt_solver *solver, kt_team_watch *watch);

/* Checks a list of rows or columns, where NULL means the first `count`. */
kt_error kt_check_indices(kt_solver *solver, bool of_rows, kt_count count, const kt_index *index);

/* After a change to the model: makes the results the start, if they should be, and frees them. */
void kt_discard_results(kt_solver *solver);

/* Before a solve: likewise, but only their basis becomes the start. */
void kt_discard_results_but_basis(kt_solver *solver);

/* The first fails if there are no results, and the second also if they have no optimal basis. */
kt_error kt_require_solution(kt_solver *solver);
kt_error kt_require_basis(kt_solver *solver);

/* Finds a result that the user expects to have this length. */
kt_error kt_find_vector(kt_solver *solver, kt_vector which, kt_index length, const double **vector);

#endif
