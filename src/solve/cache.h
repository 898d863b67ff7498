/* The presolved problem, with the back end and the engine that were set up for it. They outlive a
 * run, so that the next one needs no new analysis if its pattern is the same. */
#ifndef KT_SOLVE_CACHE_H
#define KT_SOLVE_CACHE_H

#include "engine/engine.h"
#include "presolve/presolved.h"

/* All zeros is an empty one. */
typedef struct kt_cache {
    kt_presolved presolved; /* the back end points into it */
    kt_backend backend;
    kt_pool pool;
    kt_engine *engine;
    bool has_new_entries; /* since that last ran */

    /* What those were set up with. */
    const kt_engine_ops *ops;
    kt_options options;
    int threads;

    struct kt_simplex *simplex; /* of the model itself, with its last basis; or NULL */
} kt_cache;

struct kt_job;

/* Takes over a presolved problem. The engine in the cache stays if it still suits that problem and
 * the job. While the job has no engine, or an open device, any may. */
kt_error kt_load_problem(const struct kt_job *job, kt_presolved *presolved);

/* Then makes the job's engine ready. A new one's KKT solver takes the plan over, if that has a tree
 * and suits it. */
kt_error kt_load_engine(const struct kt_job *job, kt_plan *plan);

/* Closes the engine, and hands the problem back. */
kt_presolved kt_unload_problem(kt_cache *cache);

/* The first frees the problem and its engine, the second the simplex, and the third all. */
void kt_drop_problem(kt_cache *cache);
void kt_drop_simplex(kt_cache *cache);
void kt_clear_cache(kt_cache *cache);

#endif
