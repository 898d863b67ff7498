/* The border of cuda/normal_layout.h, for a Cholesky solver. Its system is
 *
 *     [ N    B ] [ x ]   [ r ]
 *     [ B'  -D ] [ v ] = [ b ]
 *
 * It is solved through the small, positive definite Schur complement S = D + B' N^-1 B. */
#ifndef KT_KERNELS_CUDA_DENSE_BORDER_H
#define KT_KERNELS_CUDA_DENSE_BORDER_H

#include "cuda/cholesky.h"
#include "cuda/normal_layout.h"

#include <cusolverDn.h>

/* A zeroed struct is safe to free. Matrices are by column. */
typedef struct kt_dense_border {
    kt_index width;
    kt_index height;
    kt_index stride; /* from one column to the next */
    double *block;   /* B */
    double *solved;  /* N^-1 B */
    double *schur;   /* S, then its factor */
    cublasHandle_t cublas;
    cusolverDnHandle_t cusolver;
    double *buffer;
    int buffer_length;
    int *info;
} kt_dense_border;

kt_error kt_dense_border_init(kt_dense_border *border, kt_gpu *gpu, const kt_normal_layout *layout,
                              kt_index stride);

/* Copies B from the problem again. */
kt_error kt_dense_border_load(const kt_dense_border *border, kt_gpu *gpu,
                              const kt_normal_layout *layout);

/* Follows a factorization of N. Waits, and tells whether S was positive definite. */
bool kt_dense_border_factor(const kt_dense_border *border, kt_gpu *gpu, const kt_cholesky *normal,
                            const double *diagonal, double shift);

/* Takes columns of x = N^-1 r and v = b, a stride apart, and overwrites them with the solution. */
kt_error kt_dense_border_solve(const kt_dense_border *border, kt_gpu *gpu, int columns, double *x,
                               double *v);

void kt_dense_border_free(const kt_dense_border *border);

#endif
