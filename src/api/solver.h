/* What is behind the opaque handle. */
#ifndef KT_API_SOLVER_H
#define KT_API_SOLVER_H

#include "device/ranks.h"
#include "model/start.h"
#include "solve/cache.h"

struct kt_solver {
    kt_context context;
    kt_options options;
    const kt_engine_ops *engine; /* unless NULL, in place of the one that the options choose */
    void *stream;                /* the user's cudaStream_t */
    kt_cuda_starter starter;
    kt_ranks ranks;
    bool has_model;
    kt_model model;
    kt_solution solution;
    kt_start start;
    kt_cache cache;
};

/* Returns an error from a public function if the solver, or the argument, is a null pointer. */
#define KT_REQUIRE(solver, argument)                                                               \
    do {                                                                                           \
        if (!(solver)) return KT_ERROR_ARGUMENT;                                                   \
        if (!(argument))                                                                           \
            return KT_FAIL(&(solver)->context, KT_ERROR_ARGUMENT, "%s: %s is NULL", __func__,      \
                           #argument);                                                             \
    } while (0)

kt_error kt_require_model(kt_solver *solver);

/* Before a change to the model: makes the solution the start, if it should be. */
kt_error kt_start_from_solution(kt_solver *solver);

/* Finds a result that the user expects to have this length. */
kt_error kt_find_vector(kt_solver *solver, kt_vector which, kt_index length, const double **vector);

#endif
