#include "cuda/product.h"

#include "cuda/versions.h"

static const double ONE = 1;
static const double ZERO = 0;

static int32_t *upload_narrowed(kt_gpu *gpu, const int64_t *values, kt_count count)
{
    kt_pool scratch = {0};
    int32_t *narrow = KT_NEW(&scratch, int32_t, count);
    for (kt_count k = 0; narrow && k < count; k++) narrow[k] = (int32_t)values[k];
    kt_gpu_check_pool(gpu, &scratch);
    int32_t *copy = KT_GPU_COPY_OF(gpu, narrow, count);
    kt_pool_free(&scratch);
    return copy;
}

static int64_t *upload_widened(kt_gpu *gpu, const int32_t *values, kt_count count)
{
    kt_pool scratch = {0};
    int64_t *wide = KT_NEW(&scratch, int64_t, count);
    for (kt_count k = 0; wide && k < count; k++) wide[k] = values[k];
    kt_gpu_check_pool(gpu, &scratch);
    int64_t *copy = KT_GPU_COPY_OF(gpu, wide, count);
    kt_pool_free(&scratch);
    return copy;
}

kt_device_sparse kt_upload_sparse(kt_gpu *gpu, const kt_sparse *matrix, kt_index_use use)
{
    const kt_count entries = kt_sparse_entries(matrix);
    const kt_count starts = (kt_count)matrix->outer + 1;
    const bool wide = use != KT_NARROW_ONLY && (entries > INT32_MAX || gpu->settings.wide_indices);
    kt_device_sparse copy = {.outer = matrix->outer, .entries = entries, .wide = wide};
    copy.start = wide ? KT_GPU_COPY_OF(gpu, matrix->start, starts)
                      : upload_narrowed(gpu, matrix->start, starts);
    copy.index = wide && use == KT_WIDEN_BOTH ? upload_widened(gpu, matrix->index, entries)
                                              : KT_GPU_COPY_OF(gpu, matrix->index, entries);
    copy.value = matrix->value ? KT_GPU_COPY_OF(gpu, matrix->value, entries)
                               : KT_GPU_NEW(gpu, double, entries);
    return copy;
}

kt_error kt_upload_values(kt_gpu *gpu, double *to, const kt_sparse *matrix)
{
    return kt_gpu_transfer(gpu, to, matrix->value, kt_sparse_entries(matrix) * sizeof *to,
                           cudaMemcpyHostToDevice);
}

/* Only the second algorithm repeats bit for bit, but before cuSPARSE 13 it is reported to err on a
 * single row or column. */
static cusparseSpMVAlg_t choose_algorithm(const kt_sparse *matrix)
{
    kt_library_version loaded = {0};
    KT_ASK_VERSION(cusparseGetProperty, loaded);
    const bool is_vector = matrix->outer == 1 || matrix->inner == 1;
    return is_vector && loaded.major < 13 ? CUSPARSE_SPMV_CSR_ALG1 : CUSPARSE_SPMV_CSR_ALG2;
}

/* All but the last argument of cuSPARSE's three calls for a product. */
#define OPERANDS(gpu, product)                                                                     \
    (gpu)->cusparse, CUSPARSE_OPERATION_NON_TRANSPOSE, &ONE, (product)->matrix, (product)->in,     \
        &ZERO, (product)->out, CUDA_R_64F, (product)->algorithm

static void start_cusparse(kt_gpu *gpu)
{
    KT_CREATE(gpu, gpu->cusparse, cusparseCreate(&gpu->cusparse));
    KT_CALL(gpu, cusparseSetStream(gpu->cusparse, gpu->stream));
}

kt_error kt_product_init(kt_product *product, kt_gpu *gpu, const kt_sparse *matrix, double *in,
                         double *out)
{
    *product = (kt_product){.outer = matrix->outer, .algorithm = choose_algorithm(matrix)};
    if (gpu->error || kt_sparse_entries(matrix) == 0) return gpu->error;
    if (!gpu->cusparse) start_cusparse(gpu);
    const kt_device_sparse a = kt_upload_sparse(gpu, matrix, KT_WIDEN_BOTH);
    product->value = a.value;
    const double index_size = a.wide ? sizeof(int64_t) : sizeof(int32_t);
    product->bytes = (double)a.entries * (sizeof(double) + index_size) + a.outer * index_size;
    const cusparseIndexType_t width = a.wide ? CUSPARSE_INDEX_64I : CUSPARSE_INDEX_32I;
    KT_CREATE(gpu, product->matrix,
              cusparseCreateCsr(&product->matrix, a.outer, matrix->inner, a.entries, a.start,
                                a.index, a.value, width, width, CUSPARSE_INDEX_BASE_ZERO,
                                CUDA_R_64F));
    KT_CREATE(gpu, product->in, cusparseCreateDnVec(&product->in, matrix->inner, in, CUDA_R_64F));
    KT_CREATE(gpu, product->out, cusparseCreateDnVec(&product->out, a.outer, out, CUDA_R_64F));
    size_t bytes = 0;
    KT_CALL(gpu, cusparseSpMV_bufferSize(OPERANDS(gpu, product), &bytes));
    product->buffer = KT_GPU_NEW(gpu, char, (kt_count)bytes);
    return KT_CALL(gpu, cusparseSpMV_preprocess(OPERANDS(gpu, product), product->buffer));
}

kt_error kt_product_reload(const kt_product *product, kt_gpu *gpu, const kt_sparse *matrix)
{
    return kt_upload_values(gpu, product->value, matrix);
}

kt_error kt_multiply(const kt_product *product, kt_gpu *gpu, double *out, const double *in)
{
    /* cuSPARSE promises nothing of an empty matrix, nor that 0 times the old out is 0. */
    if (!product->matrix || gpu->has_seen_nan) kt_gpu_fill(gpu, out, product->outer, KT_ZERO_BYTE);
    return kt_multiply_into_zeros(product, gpu, out, in);
}

kt_error kt_multiply_into_zeros(const kt_product *product, kt_gpu *gpu, double *out,
                                const double *in)
{
    if (!product->matrix) return gpu->error;
    KT_CALL(gpu, cusparseDnVecSetValues(product->in, (void *)in));
    KT_CALL(gpu, cusparseDnVecSetValues(product->out, out));
    return KT_CALL(gpu, cusparseSpMV(OPERANDS(gpu, product), product->buffer));
}

void kt_product_free(const kt_product *product)
{
    if (product->matrix) (void)cusparseDestroySpMat(product->matrix);
    if (product->in) (void)cusparseDestroyDnVec(product->in);
    if (product->out) (void)cusparseDestroyDnVec(product->out);
}
