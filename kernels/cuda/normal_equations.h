/* The device's side of cuda/normal_layout.h, which both KKT solvers use: it assembles N, and
 * carries vectors to and from the system that is left. */
#ifndef KT_KERNELS_CUDA_NORMAL_EQUATIONS_H
#define KT_KERNELS_CUDA_NORMAL_EQUATIONS_H

#include "cuda/kkt_kernels.h"
#include "cuda/normal_layout.h"
#include "cuda/product.h"

/* A zeroed struct is safe to free. */
typedef struct kt_normal_equations {
    kt_normal_layout layout;
    kt_normal_vectors vectors;
    kt_product gather;
    kt_product scatter;
    kt_product terms;   /* if they fit their budget */
    kt_entry_dots dots; /* if not */

    /* Each of these has KT_KKT_MAX_VECTORS columns, by position. */
    kt_index stride;
    double *rhs;
    double *x;
    double *border_x; /* where the border's part of x is; in x, unless the solver changes this */
} kt_normal_equations;

/* Gives the pattern of N's lower triangle by row, from the scratch pool, unless there is an error
 * or the solve must stop. The layout's arrays must outlive the equations. */
kt_sparse kt_normal_equations_init(kt_normal_equations *normal, kt_gpu *gpu,
                                   kt_normal_layout layout, kt_index stride,
                                   kt_kkt_settings settings, kt_pool *scratch);

/* The problem's entries have other values now. */
void kt_normal_equations_reload(const kt_normal_equations *normal, kt_gpu *gpu);

/* Computes the entries of that pattern, and D. */
void kt_assemble_normal(const kt_normal_equations *normal, kt_gpu *gpu, kt_diagonal diagonal,
                        double shift, double *lower);

/* From K's right-hand side to a column of rhs, and from a column of x to K's solution. */
void kt_reduce_rhs(const kt_normal_equations *normal, kt_gpu *gpu, int column, const double *rhs);
void kt_expand_solution(const kt_normal_equations *normal, kt_gpu *gpu, int column,
                        const double *rhs, double *solution);

/* By row of a lower triangle, the place of its diagonal entry, on the device. */
kt_count *kt_upload_diagonal_places(kt_gpu *gpu, const kt_sparse *lower);

void kt_normal_equations_free(const kt_normal_equations *normal);

#endif
