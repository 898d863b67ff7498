// Stands in for cuSOLVER's dense Cholesky.
#include "cusolver.hpp"

#include <cusolverDn.h>

#include <algorithm>
#include <cmath>

using namespace emulator;

struct cusolverDnContext : Handle {
};

namespace
{

int buffer_length(int n)
{
    return 32 + n;
}

void check(cusolverDnHandle_t handle, cublasFillMode_t part, int n, const double *a, int stride)
{
    find_here(handle);
    require(part == CUBLAS_FILL_MODE_LOWER, "only the lower triangle is emulated");
    require(n > 0 && stride >= n, "a size or a leading dimension is wrong");
    require_device(a, static_cast<size_t>(stride) * (n - 1) + n, "the matrix");
}

// Returns 0, or the order of the first minor that is not positive. It misses a NaN.
int factor(double *a, size_t n, size_t stride)
{
    for (size_t j = 0; j < n; j++) {
        double *column = a + j * stride;
        for (size_t t = 0; t < j; t++)
            for (size_t i = j; i < n; i++) column[i] -= a[t * stride + j] * a[t * stride + i];
        if (column[j] <= 0) return static_cast<int>(j) + 1;
        const double root = std::sqrt(column[j]);
        for (size_t i = j; i < n; i++) column[i] /= root;
    }
    return 0;
}

void solve(const double *a, size_t n, size_t stride, double *x)
{
    for (size_t j = 0; j < n; j++) {
        x[j] /= a[j * stride + j];
        for (size_t i = j + 1; i < n; i++) x[i] -= a[j * stride + i] * x[j];
    }
    for (size_t j = n; j-- > 0;) {
        for (size_t i = j + 1; i < n; i++) x[j] -= a[j * stride + i] * x[i];
        x[j] /= a[j * stride + j];
    }
}

} // namespace

cusolverStatus_t cusolverGetProperty(libraryPropertyType type, int *value)
{
    *value = version_part("cuSOLVER", type,
                          {CUSOLVER_VER_MAJOR, CUSOLVER_VER_MINOR, CUSOLVER_VER_PATCH});
    return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t *handle)
{
    return cusolver.create(__func__, handle);
}

cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle)
{
    return cusolver.destroy(__func__, handle);
}

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t streamId)
{
    return cusolver.set_stream(__func__, handle, streamId);
}

cusolverStatus_t cusolverDnDpotrf_bufferSize(cusolverDnHandle_t handle, cublasFillMode_t uplo,
                                             int n, double *A, int lda, int *Lwork)
{
    return cusolver.call(__func__, [&] {
        check(handle, uplo, n, A, lda);
        require_host(Lwork, "the length");
        *Lwork = buffer_length(n);
    });
}

cusolverStatus_t cusolverDnDpotrf(cusolverDnHandle_t handle, cublasFillMode_t uplo, int n,
                                  double *A, int lda, double *Workspace, int Lwork, int *devInfo)
{
    return cusolver.call(__func__, [&] {
        check(handle, uplo, n, A, lda);
        require(Lwork >= buffer_length(n), "the buffer is too small");
        require_device(Workspace, Lwork, "the buffer");
        require_device(devInfo, 1, "devInfo");
        launch(handle->stream, [=] {
            std::fill_n(Workspace, Lwork, NAN);
            *devInfo = factor(A, n, lda);
        });
    });
}

cusolverStatus_t cusolverDnDpotrs(cusolverDnHandle_t handle, cublasFillMode_t uplo, int n, int nrhs,
                                  const double *A, int lda, double *B, int ldb, int *devInfo)
{
    return cusolver.call(__func__, [&] {
        check(handle, uplo, n, A, lda);
        require(nrhs > 0 && ldb >= n, "a size or a leading dimension is wrong");
        require_device(B, static_cast<size_t>(ldb) * (nrhs - 1) + n, "the right-hand side");
        require_device(devInfo, 1, "devInfo");
        launch(handle->stream, [=] {
            for (size_t k = 0; k < static_cast<size_t>(nrhs); k++) solve(A, n, lda, B + k * ldb);
            *devInfo = 0;
        });
    });
}
