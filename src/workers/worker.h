/* PDHG on ranks, for a model that rank 0 holds. Rank 0 runs the pipeline, with an engine that hands
 * the problem out and has every rank run PDHG on its block. Candidates come back to rank 0 for
 * their postsolve and check. The other ranks only serve its commands. */
#ifndef KT_WORKERS_WORKER_H
#define KT_WORKERS_WORKER_H

#include "engine/engine.h"
#include "presolve/presolved.h"
#include "workers/handout.h"

/* One rank's state. Set the first three. */
typedef struct kt_worker {
    kt_communicator *communicator;
    kt_petsc *petsc; /* NULL if rank 0 solves alone */
    double memory_limit;

    kt_handout handout;
    kt_backend backend;
    kt_engine *engine;
    const kt_run *run; /* on rank 0, while it lasts */
    double *own;       /* work space by the block's variable: a product, then its input */
    double *own_input;
    double *candidate; /* these two are by the whole's variable, on rank 0 */
    double *product;
    kt_pool resumed; /* the slices of a saved state, until the engine has taken them */
} kt_worker;

/* For rank 0, with a back end whose device has the worker. */
extern const kt_engine_ops kt_engine_on_workers;

/* After that engine's set-up: frees the entries of the problem, whose products the ranks then make
 * for postsolve. */
void kt_leave_entries_to_workers(kt_worker *worker, kt_presolved *presolved);

/* Collective. The other ranks serve commands here until rank 0 arrives, with its error. Gives every
 * rank the first error, and frees what the worker holds. */
kt_error kt_dismiss_workers(kt_worker *worker, kt_error error);

#endif
