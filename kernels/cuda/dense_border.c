#include "cuda/dense_border.h"

#include "cuda/kkt_kernels.h"

static const double ZERO = 0;
static const double ONE = 1;
static const double MINUS_ONE = -1;

kt_error kt_dense_border_load(const kt_dense_border *b, kt_gpu *gpu, const kt_normal_layout *layout)
{
    if (b->width == 0) return gpu->error;
    const kt_sparse *a = &layout->problem->off_diagonal;
    const kt_count entries = (kt_count)b->stride * b->width;
    kt_pool scratch = {0};
    double *dense = KT_NEW(&scratch, double, entries);
    for (kt_count j = 0; dense && j < b->width; j++) {
        const kt_index k = layout->variable[layout->pivots + j];
        for (kt_count p = a->start[k]; p < a->start[k + 1]; p++)
            dense[j * b->stride + layout->position[a->index[p]]] = a->value[p];
    }
    kt_gpu_check_pool(gpu, &scratch);
    kt_gpu_transfer(gpu, b->block, dense, entries * sizeof *dense, cudaMemcpyHostToDevice);
    kt_pool_free(&scratch);
    return gpu->error;
}

kt_error kt_dense_border_init(kt_dense_border *b, kt_gpu *gpu, const kt_normal_layout *layout,
                              kt_index stride)
{
    *b = (kt_dense_border){
        .width = layout->size - layout->pivots, .height = layout->pivots, .stride = stride};
    if (b->width == 0) return gpu->error;
    b->block = KT_GPU_NEW(gpu, double, (kt_count)b->stride * b->width);
    b->solved = KT_GPU_NEW(gpu, double, (kt_count)b->stride * b->width);
    kt_dense_border_load(b, gpu, layout);
    b->schur = KT_GPU_NEW(gpu, double, (kt_count)b->width * b->width);
    b->info = KT_GPU_NEW(gpu, int, 1);
    KT_CREATE(gpu, b->cublas, cublasCreate(&b->cublas));
    KT_CALL(gpu, cublasSetStream(b->cublas, gpu->stream));
    KT_CALL(gpu, cublasSetPointerMode(b->cublas, CUBLAS_POINTER_MODE_HOST));
    KT_CREATE(gpu, b->cusolver, cusolverDnCreate(&b->cusolver));
    KT_CALL(gpu, cusolverDnSetStream(b->cusolver, gpu->stream));
    KT_CALL(gpu, cusolverDnDpotrf_bufferSize(b->cusolver, CUBLAS_FILL_MODE_LOWER, b->width,
                                             b->schur, b->width, &b->buffer_length));
    b->buffer = KT_GPU_NEW(gpu, double, b->buffer_length);
    return gpu->error;
}

bool kt_dense_border_factor(const kt_dense_border *b, kt_gpu *gpu, const kt_cholesky *normal,
                            const double *diagonal, double shift)
{
    if (b->width == 0) return true;
    for (kt_count j = 0; j < b->width; j++)
        kt_cholesky_solve(normal, gpu, b->block + j * b->stride, b->solved + j * b->stride);
    KT_CALL(gpu,
            cublasDgemm(b->cublas, CUBLAS_OP_T, CUBLAS_OP_N, b->width, b->width, b->height, &ONE,
                        b->block, b->stride, b->solved, b->stride, &ZERO, b->schur, b->width));
    KT_CALL(gpu, kt_launch_add_diagonal(gpu->stream, b->width, b->schur, diagonal, shift));
    KT_CALL(gpu, cusolverDnDpotrf(b->cusolver, CUBLAS_FILL_MODE_LOWER, b->width, b->schur, b->width,
                                  b->buffer, b->buffer_length, b->info));
    int bad_pivot = 0;
    kt_gpu_transfer(gpu, &bad_pivot, b->info, sizeof bad_pivot, cudaMemcpyDeviceToHost);
    return bad_pivot == 0;
}

/* v = S^-1 (B' N^-1 r - b),  x = N^-1 r - N^-1 B v */
kt_error kt_dense_border_solve(const kt_dense_border *b, kt_gpu *gpu, int columns, double *x,
                               double *v)
{
    if (b->width == 0) return gpu->error;
    KT_CALL(gpu, cublasDgemm(b->cublas, CUBLAS_OP_T, CUBLAS_OP_N, b->width, columns, b->height,
                             &ONE, b->block, b->stride, x, b->stride, &MINUS_ONE, v, b->stride));
    KT_CALL(gpu, cusolverDnDpotrs(b->cusolver, CUBLAS_FILL_MODE_LOWER, b->width, columns, b->schur,
                                  b->width, v, b->stride, b->info));
    return KT_CALL(gpu,
                   cublasDgemm(b->cublas, CUBLAS_OP_N, CUBLAS_OP_N, b->height, columns, b->width,
                               &MINUS_ONE, b->solved, b->stride, v, b->stride, &ONE, x, b->stride));
}

void kt_dense_border_free(const kt_dense_border *b)
{
    if (b->cusolver) (void)cusolverDnDestroy(b->cusolver);
    if (b->cublas) (void)cublasDestroy(b->cublas);
}
