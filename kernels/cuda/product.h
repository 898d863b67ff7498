/* A sparse matrix on the device, and its product with a vector, by cuSPARSE. */
#ifndef KT_KERNELS_CUDA_PRODUCT_H
#define KT_KERNELS_CUDA_PRODUCT_H

#include "cuda/gpu.h"

/* A matrix's arrays in device memory, by row. */
typedef struct kt_device_sparse {
    kt_index outer;
    kt_count entries;
    bool wide; /* the starts have 64 bits, not 32 */
    void *start;
    void *index;
    double *value;
} kt_device_sparse;

/* What a library takes when 32 bits cannot count the entries. */
typedef enum kt_index_use { KT_NARROW_ONLY, KT_WIDEN_STARTS, KT_WIDEN_BOTH } kt_index_use;

/* A pattern gets room for its values. */
kt_device_sparse kt_upload_sparse(kt_gpu *gpu, const kt_sparse *matrix, kt_index_use use);

/* Copies a matrix's values to the device array that holds them. */
kt_error kt_upload_values(kt_gpu *gpu, double *to, const kt_sparse *matrix);

/* All zeros is safe to free. */
typedef struct kt_product {
    kt_index outer;
    cusparseSpMatDescr_t matrix; /* NULL if it has no entry */
    cusparseSpMVAlg_t algorithm;
    cusparseDnVecDescr_t in;
    cusparseDnVecDescr_t out;
    double *value;
    void *buffer;
    double bytes; /* of the matrix */
} kt_product;

/* The matrix's lines are its rows, and must be sorted. in and out are device vectors of the right
 * lengths, for cuSPARSE to plan with. */
kt_error kt_product_init(kt_product *product, kt_gpu *gpu, const kt_sparse *matrix, double *in,
                         double *out);

/* The matrix has the same pattern with other values. */
kt_error kt_product_reload(const kt_product *product, kt_gpu *gpu, const kt_sparse *matrix);

/* out = matrix in */
kt_error kt_multiply(const kt_product *product, kt_gpu *gpu, double *out, const double *in);

/* The same, where out is known to hold zeros. */
kt_error kt_multiply_into_zeros(const kt_product *product, kt_gpu *gpu, double *out,
                                const double *in);

void kt_product_free(const kt_product *product);

#endif
