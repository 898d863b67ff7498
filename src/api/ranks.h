/* The ranks of the user's MPI communicator, which take part in a solve together. */
#ifndef KT_API_RANKS_H
#define KT_API_RANKS_H

#include "model/solution.h"
#include "workers/worker.h"

/* All zeros is one process without MPI, for which the calls below do nothing. */
typedef struct kt_ranks {
    const kt_mpi *mpi;
    bool has_mumps;   /* whose plug-in that table is from */
    int fortran_comm; /* the user's */

    /* During a solve. */
    kt_communicator *communicator;
    kt_shared_factor *mumps;
    kt_worker worker;
    bool has_blocks; /* so that every rank runs the pipeline */
    kt_log_callback log;
    kt_progress_callback progress;
} kt_ranks;

kt_error kt_set_ranks(kt_ranks *ranks, int fortran_comm, kt_context *context);

/* Every rank calls both, even after an error in the first, which is then on all. The model is NULL
 * on a rank that has none. The first makes the options those that the rank is to solve with. */
kt_error kt_join_ranks(kt_ranks *ranks, const kt_model *model, kt_options *options,
                       kt_context *context);

/* Gives every rank the same error, status and objective. */
kt_error kt_leave_ranks(kt_ranks *ranks, kt_error error, kt_solution *solution);

/* Whether this rank runs the pipeline between the two. */
static inline bool kt_runs_pipeline(const kt_ranks *ranks)
{
    return kt_rank_of(ranks->communicator) == 0 || ranks->has_blocks;
}

/* Tells a device what the ranks do. */
void kt_add_ranks(kt_device *device, kt_ranks *ranks);

#endif
