/* PETSc's distributed matrices. This is all that the PETSc plug-in exports. It shares no symbol
 * with the library, and keeps no state. */
#ifndef KT_RANKS_PETSC_H
#define KT_RANKS_PETSC_H

#include "model/sparse.h"
#include "ranks/communicator.h"

typedef struct kt_petsc kt_petsc;
typedef struct kt_petsc_matrix kt_petsc_matrix;

/* All are collective. */
typedef struct kt_petsc_ops {
    /* A matrix of which this rank has these rows, and so many entries of the input. The indices are
     * global, in any order, and all of other ranks. It takes over the rows' entries, whose values
     * must outlive it. Counts the ghosts. Free any result even after an error. */
    kt_error (*new_matrix)(kt_petsc *, const kt_sparse *rows, kt_index own_inputs,
                           kt_petsc_matrix **result, kt_index *ghosts);

    /* It exchanges ghosts with the neighbours alone, and so needs the ranks to be in step. */
    kt_error (*multiply)(kt_petsc_matrix *, double *out, const double *in);

    void (*free_matrix)(kt_petsc_matrix *);

    /* Leaves PETSc as it was before the join, and frees the struct. */
    void (*leave)(kt_petsc *);
} kt_petsc_ops;

/* The first member of the plug-in's own struct. */
struct kt_petsc {
    const kt_petsc_ops *ops;
    kt_communicator *communicator;
};

typedef struct kt_petsc_plugin_table {
    uint64_t seam; /* as in device/plugin.h */
    const kt_mpi *mpi;

    /* Starts PETSc unless the program has. Waits for no other rank. */
    kt_error (*join)(kt_petsc **petsc, kt_communicator *communicator);
} kt_petsc_plugin_table;

#endif
