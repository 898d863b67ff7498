/* The ranks of an MPI communicator, as they share one factor. Rank 0 runs the solve, and gives the
 * others orders. So only it needs the model, and no two ranks can disagree on what comes next.
 *
 * MPI and MUMPS are in a plug-in, since each site has its own MPI and most machines have none. This
 * is all that it exports. It shares no symbol with the library, and keeps no state. */
#ifndef KT_KKT_TEAM_H
#define KT_KKT_TEAM_H

#include "base/context.h"

/* One triangle of a symmetric matrix, counted from 1, and room for the team's use. */
typedef struct kt_triplets {
    kt_index size; /* at least 1 */
    kt_count entries;
    kt_index *row;
    kt_index *column;
    double *value;      /* finite whenever it is factored */
    kt_index *position; /* by row: its place in the order of pivots */
    double *work;       /* as many vectors as are solved at once */
} kt_triplets;

/* How a solve ended. The cause of an error is in the context. */
typedef struct kt_ending {
    kt_error error;
    kt_status status;
    double objective;
} kt_ending;

enum { KT_SINGULAR = -1 };

typedef struct kt_team kt_team;

/* An error on any rank comes back from the call, and leaves the team in step. A rank that must stop
 * makes kt_must_stop hold on rank 0. */
typedef struct kt_team_ops {
    /* For rank 0. The arrays must stay until release, which must follow even an error. */
    kt_error (*analyse)(kt_team *, const kt_triplets *matrix);

    /* Counts the negative pivots, or gives KT_SINGULAR and no factor. */
    kt_error (*factor)(kt_team *, kt_index *negative_pivots);

    /* In place. Entry k of vector v is x[k * vectors + v]. */
    kt_error (*solve)(kt_team *, int vectors, double *x);

    void (*release)(kt_team *);

    /* For every rank. The others take orders here until rank 0 comes, and then get its ending.
     * Frees the team. */
    void (*leave)(kt_team *, kt_ending *ending);
} kt_team_ops;

/* The first member of the plug-in's own struct. */
struct kt_team {
    const kt_team_ops *ops;
    int rank;
    int ranks;
    /* What the analysis predicts for the factor and its work space. */
    double own_bytes;
    double all_bytes;
};

/* A communicator is its Fortran handle, so that the library needs no mpi.h. */
typedef struct kt_team_plugin {
    uint64_t seam; /* as in kkt/plugin.h */

    /* Waits for no other rank. Counts 0 ranks in MPI_COMM_NULL. */
    kt_error (*count_ranks)(int communicator, int *ranks, kt_context *context);

    /* For every rank. The limit, in bytes, is for this one; that of rank 0 binds them all. */
    kt_error (*join)(kt_team **team, int communicator, double memory_limit, kt_context *context);
} kt_team_plugin;

#endif
