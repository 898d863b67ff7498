/* The KKT solvers' own kernels, as C calls them. Every pointer is to device memory. */
#ifndef KT_KERNELS_CUDA_KKT_KERNELS_H
#define KT_KERNELS_CUDA_KKT_KERNELS_H

#include "vector_formulas.h"

#include <cuda_runtime_api.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct kt_diagonal {
    const double *value;
    kt_regularisation regularisation;
    kt_index columns;
} kt_diagonal;

/* ---- Normal equations: cuda/normal_layout.h has the notation ---- */

typedef struct kt_normal_vectors {
    kt_count variables;
    kt_index pivots;
    double sign;
    const kt_index *position; /* by variable; negative if it is eliminated */
    double *weight;           /* w, by variable */
    double *work;             /* by variable */
    double *border_diagonal;  /* D */
} kt_normal_vectors;

/* Computes w and D. An eliminated variable whose diagonal entry is 0 before regularisation has at
 * least `minimum` after it. */
cudaError_t kt_launch_compute_weights(cudaStream_t stream, kt_normal_vectors v,
                                      kt_diagonal diagonal, double minimum);

/* The pattern of N's lower triangle, and G, both by row and sorted. */
typedef struct kt_entry_dots {
    kt_index rows;
    kt_count entries;
    const kt_count *start;
    const kt_index *index;
    const kt_count *g_start;
    const kt_index *g_index;
    const double *g_value;
    const double *weight;
} kt_entry_dots;

/* N_ij = sum over k of G_ik w_k G_jk, with a thread for each entry. */
cudaError_t kt_launch_dot_rows(cudaStream_t stream, kt_entry_dots dots, double *lower);

/* Fills work so that G work is N's right-hand side, and the border's part of `reduced`. */
cudaError_t kt_launch_reduce(cudaStream_t stream, kt_normal_vectors v, const double *rhs,
                             double *reduced);

/* Computes K's solution from work = G' (N's solution) and the border's part of x. */
cudaError_t kt_launch_expand(cudaStream_t stream, kt_normal_vectors v, const double *rhs,
                             const double *x, double *solution);

/* ---- The shift ---- */

/* The diagonal of a lower triangle in which N has just been assembled. */
typedef struct kt_sparse_diagonal {
    kt_index size;
    kt_index pivots;
    const kt_count *place; /* by position: among the values */
    const double *border_diagonal;
    double *value;
} kt_sparse_diagonal;

/* inverse = 1 / |diagonal| */
cudaError_t kt_launch_invert(cudaStream_t stream, kt_sparse_diagonal diagonal, double *inverse);

/* Writes the diagonal, with each entry d moved away from 0 by 2 * shift * (|d| + magnitude). A NULL
 * magnitude is 0. */
cudaError_t kt_launch_shift_diagonal(cudaStream_t stream, kt_sparse_diagonal diagonal,
                                     const double *magnitude, double shift);

/* Adds to the diagonal of a dense matrix, and shifts it likewise. */
cudaError_t kt_launch_add_diagonal(cudaStream_t stream, kt_index size, double *matrix,
                                   const double *diagonal, double shift);

/* Copies a lower triangle into both: value[p] = lower[source[p]]. */
cudaError_t kt_launch_spread(cudaStream_t stream, kt_count entries, double *value,
                             const kt_index *source, const double *lower);

#ifdef __cplusplus
}
#endif

#endif
