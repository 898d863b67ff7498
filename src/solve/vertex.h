/* The simplex in the pipeline. It works on the presolved problem, and the basis that it finds there
 * is postsolved. It then goes on on the model itself, and only there offers candidates. */
#ifndef KT_SOLVE_VERTEX_H
#define KT_SOLVE_VERTEX_H

#include "solve/incumbent.h"

typedef struct kt_simplex_start {
    const kt_presolved *presolved; /* NULL to go on from the job's basis */
    const double *point;           /* unless NULL, the model's x, then y, to cross over from */
    bool has_rival;                /* another method can take over, so it should not take long */
} kt_simplex_start;

/* Whether the options ask for a basis. */
bool kt_wants_vertex(const kt_options *options);

/* Refuses options that contradict the simplex or crossover, and warns of those it ignores. */
kt_error kt_check_vertex_options(const kt_options *options, kt_context *context);

/* Whether the simplex should reach a vertex of this problem sooner than a crossover. */
bool kt_suits_simplex(const kt_problem *problem);

/* Gives the incumbent what it finds, and its solution the last basis. `stop` receives the limit
 * that ended the run, if any. */
kt_error kt_run_simplex(const kt_job *job, kt_incumbent *incumbent, kt_simplex_start start,
                        kt_status *stop);

#endif
