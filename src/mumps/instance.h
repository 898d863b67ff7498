/* A MUMPS instance, as one rank holds it. Every rank must make the same calls, in the same
 * order. */
#ifndef KT_MUMPS_INSTANCE_H
#define KT_MUMPS_INSTANCE_H

#include "kkt/shared_factor.h"

#include <dmumps_c.h>

/* The memory relaxation, ICNTL(14): work space beyond the prediction, in percent. */
enum { KT_FIRST_RELAXATION = 20 };

/* A job that gives no error has ended in one of these ways, and alike on every rank. */
typedef enum kt_job_result { KT_JOB_DONE, KT_JOB_SINGULAR, KT_JOB_NEEDS_SPACE } kt_job_result;

/* In bytes. */
typedef struct kt_usage {
    double factor;
    double with_work_space;
} kt_usage;

typedef struct kt_mumps {
    DMUMPS_STRUC_C mumps;
    int fortran_comm;
    int threads; /* for the BLAS */
    kt_context *context;
    bool is_started;
    kt_job_result result; /* of the latest job */
    kt_usage usage;       /* the most in any factorization */
} kt_mumps;

/* The matrix is empty on all ranks but 0. */
kt_error kt_mumps_analyse(kt_mumps *instance, const kt_triplets *matrix);

/* The bytes that this rank will need with a relaxation, and that all will with the first one. */
double kt_mumps_predict(const kt_mumps *instance, int relaxation);
double kt_mumps_predict_all(const kt_mumps *instance);

kt_error kt_mumps_factor(kt_mumps *instance, int relaxation);
kt_index kt_mumps_negative_pivots(const kt_mumps *instance);

/* Solves in place in the matrix's work array, which holds one vector after another. */
kt_error kt_mumps_solve(kt_mumps *instance, int vectors);

void kt_mumps_release(kt_mumps *instance);

#endif
