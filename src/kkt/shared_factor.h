/* A factor that MPI ranks share. Rank 0 runs the solve, and sends the others commands. So only it
 * needs the model, and no two ranks can disagree on what comes next.
 *
 * This is all that the MUMPS plug-in exports. It shares no symbol with the library, and keeps no
 * state. */
#ifndef KT_KKT_SHARED_FACTOR_H
#define KT_KKT_SHARED_FACTOR_H

#include "ranks/communicator.h"

/* One triangle of a symmetric matrix in coordinate form, counted from 1, with work space. */
typedef struct kt_triplets {
    kt_index size; /* at least 1 */
    kt_count entries;
    kt_index *row;
    kt_index *column;
    double *value;      /* finite whenever it is factored */
    kt_index *position; /* by row: its place in the order of pivots */
    double *work;       /* as many vectors as are solved at once */
} kt_triplets;

enum { KT_SINGULAR = -1 };

typedef struct kt_shared_factor kt_shared_factor;

/* An error on any rank comes back from the call, and leaves the ranks in step. A rank that must
 * stop makes kt_must_stop hold on rank 0. */
typedef struct kt_shared_factor_ops {
    /* For rank 0. The arrays must stay until release, which must follow even an error. */
    kt_error (*analyse)(kt_shared_factor *, const kt_triplets *matrix);

    /* Counts the negative pivots, or gives KT_SINGULAR and no factor. */
    kt_error (*factor)(kt_shared_factor *, kt_index *negative_pivots);

    /* In place. Entry k of vector v is x[k * vectors + v]. */
    kt_error (*solve)(kt_shared_factor *, int vectors, double *x);

    void (*release)(kt_shared_factor *);

    /* Collective. The other ranks serve commands here until rank 0 arrives. Frees the struct. */
    void (*leave)(kt_shared_factor *);
} kt_shared_factor_ops;

/* The first member of the plug-in's own struct. */
struct kt_shared_factor {
    const kt_shared_factor_ops *ops;
    int ranks;
    /* What the analysis predicts for the factor and its work space. */
    double own_bytes;
    double all_bytes;
};

typedef struct kt_mumps_plugin_table {
    uint64_t seam; /* as in device/plugin.h */
    const kt_mpi *mpi;

    /* Collective. The limit is for this rank, in bytes, and the threads are for its BLAS. */
    kt_error (*join)(kt_shared_factor **factor, kt_communicator *communicator, double memory_limit,
                     int threads);
} kt_mumps_plugin_table;

#endif
