/* Calls of PETSc whose errors come back as ours, whatever handler the program has. */
#ifndef KT_PETSC_CALLS_H
#define KT_PETSC_CALLS_H

#include "mpi/mpi_calls.h"
#include "ranks/petsc.h"

#include <petscmat.h>

_Static_assert(_Generic((PetscScalar)0, double : 1, default : 0),
               "PETSc must be built for real numbers in double precision");

/* Between these two, PETSc prints nothing and never aborts. The second takes the result of the
 * calls in between. */
void kt_catch_petsc_errors(kt_context *context);
kt_error kt_end_catching(PetscErrorCode code);

kt_error kt_new_petsc_matrix(kt_petsc *petsc, const kt_sparse *rows, kt_index own_inputs,
                             kt_petsc_matrix **result, kt_index *ghosts);
kt_error kt_multiply_petsc_matrix(kt_petsc_matrix *matrix, double *out, const double *in);
void kt_free_petsc_matrix(kt_petsc_matrix *matrix);

#endif
