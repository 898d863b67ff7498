/* cuDSS's LDL' of a symmetric matrix, with no pivoting, in device memory or else in the host's. */
#ifndef KT_KERNELS_CUDA_CUDSS_FACTOR_H
#define KT_KERNELS_CUDA_CUDSS_FACTOR_H

#include "cuda/cudss_objects.h"

/* Set cudss.library, cudss.order, problem and settings; the last two are for the host's budget. */
typedef struct kt_cudss_factor {
    kt_cudss cudss;
    const kt_problem *problem;
    kt_kkt_settings settings;
    bool is_analysed;
    double analysis_bytes[KT_MAX_GPUS]; /* that it holds of each device */
} kt_cudss_factor;

/* lower is the lower triangle by row, sorted, with the whole diagonal. rhs and x are the device
 * arrays of all solves. Returns false after an error, or if the solve must stop. */
bool kt_cudss_analyse(kt_cudss_factor *factor, kt_gpu *gpu, const kt_sparse *lower, double *rhs,
                      double *x);

/* After that: the order of the pivots, and the factor's entries and flops, as cuDSS counts them. */
kt_error kt_cudss_get_order(const kt_cudss_factor *factor, kt_gpu *gpu, kt_index *order);
kt_error kt_cudss_get_counts(const kt_cudss_factor *factor, kt_gpu *gpu, kt_kkt_summary *summary);

/* Once all else is allocated: moves the factor to host memory if the devices have no room. */
kt_error kt_cudss_make_room(kt_cudss_factor *factor, kt_gpu *gpu);

/* Waits. The factor is sound if cuDSS counts `positive` pivots above 0, and has replaced none. */
kt_factor_state kt_cudss_factorize(kt_cudss_factor *factor, kt_gpu *gpu, kt_index positive);

#endif
