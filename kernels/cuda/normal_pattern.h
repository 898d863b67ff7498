/* The symbolic product for N = G diag(w) G', on the host: the pattern of N's lower triangle, and
 * the terms G_ik G_jk whose sum, weighted by w_k, is each of its entries. */
#ifndef KT_KERNELS_CUDA_NORMAL_PATTERN_H
#define KT_KERNELS_CUDA_NORMAL_PATTERN_H

#include "base/context.h"
#include "model/sparse.h"

/* Set the first three. Each step takes its arrays from the pool: check pool->failed. It leaves
 * nothing usable once kt_must_stop holds. */
typedef struct kt_normal_pattern {
    const kt_context *context;
    kt_sparse gather;       /* G */
    kt_sparse scatter;      /* G' */
    kt_sparse lower;        /* by row and sorted, so each row ends at its diagonal entry */
    kt_count *terms_before; /* by row, and one more */
    kt_sparse terms;        /* terms * w lists the entries of lower */
} kt_normal_pattern;

/* Fills lower.start and terms_before, which tell how much memory the next step takes. */
void kt_count_normal_pattern(kt_normal_pattern *pattern, kt_pool *pool);

/* Fills lower.index, and perhaps the terms, which need fewer than 2^31 entries in lower. */
void kt_list_normal_pattern(kt_normal_pattern *pattern, kt_pool *pool, bool with_terms);

/* The pattern of both triangles, sorted. Gives by entry its place in the lower triangle. */
kt_sparse kt_symmetric_pattern(kt_pool *pool, const kt_sparse *lower, kt_index **source);

#endif
