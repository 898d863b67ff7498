// Stands in for cuBLAS.
#include "blas.hpp"
#include "machine.hpp"

#include <cublas_v2.h>

using namespace emulator;

struct cublasContext : Handle {
    bool has_pointer_mode = false;
};

namespace
{

constexpr Library<cublasStatus_t> cublas{{CUBLAS_STATUS_SUCCESS, CUBLAS_STATUS_INVALID_VALUE,
                                          CUBLAS_STATUS_ALLOC_FAILED,
                                          CUBLAS_STATUS_EXECUTION_FAILED}};

struct Operand {
    const double *values;
    int stride;
    cublasOperation_t operation;

    // Returns the entries that it spans, as rows by columns after its operation.
    size_t check(int rows, int columns, const char *name) const
    {
        if (operation != CUBLAS_OP_N) std::swap(rows, columns);
        require(rows > 0 && columns > 0 && stride >= rows,
                "a size or a leading dimension is wrong");
        const size_t span = static_cast<size_t>(stride) * (columns - 1) + rows;
        require_device(values, span, name);
        return span;
    }

    const char *letter() const { return operation == CUBLAS_OP_N ? "N" : "T"; }
};

void multiply(cublasHandle_t handle, int m, int n, int k, const double *alpha, Operand a, Operand b,
              const double *beta, double *c, int ldc)
{
    require(find_here(handle).has_pointer_mode, "the pointer mode was never set");
    require_host(alpha, "alpha");
    require_host(beta, "beta");
    const size_t written = Operand{c, ldc, CUBLAS_OP_N}.check(m, n, "the result");
    require(!overlap<double>(c, written, a.values, a.check(m, k, "the first factor")) &&
                !overlap<double>(c, written, b.values, b.check(k, n, "the second factor")),
            "the result overlaps a factor");
    launch(handle->stream, [=, scale = *alpha, keep = *beta] {
        dgemm_(a.letter(), b.letter(), &m, &n, &k, &scale, a.values, &a.stride, b.values, &b.stride,
               &keep, c, &ldc);
    });
}

} // namespace

const char *cublasGetStatusString(cublasStatus_t /*status*/)
{
    return "an emulated failure";
}

cublasStatus_t cublasGetProperty(libraryPropertyType type, int *value)
{
    *value = version_part("cuBLAS", type, {CUBLAS_VER_MAJOR, CUBLAS_VER_MINOR, CUBLAS_VER_PATCH});
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasCreate(cublasHandle_t *handle)
{
    return cublas.create(__func__, handle);
}

cublasStatus_t cublasDestroy(cublasHandle_t handle)
{
    return cublas.destroy(__func__, handle);
}

cublasStatus_t cublasSetStream(cublasHandle_t handle, cudaStream_t streamId)
{
    return cublas.set_stream(__func__, handle, streamId);
}

cublasStatus_t cublasSetPointerMode(cublasHandle_t handle, cublasPointerMode_t mode)
{
    return cublas.call(__func__, [&] {
        require(mode == CUBLAS_POINTER_MODE_HOST, "only the host's pointer mode is emulated");
        find(handle).has_pointer_mode = true;
    });
}

cublasStatus_t cublasDgemm(cublasHandle_t handle, cublasOperation_t transa,
                           cublasOperation_t transb, int m, int n, int k, const double *alpha,
                           const double *A, int lda, const double *B, int ldb, const double *beta,
                           double *C, int ldc)
{
    return cublas.call("cublasDgemm", [&] {
        multiply(handle, m, n, k, alpha, {A, lda, transa}, {B, ldb, transb}, beta, C, ldc);
    });
}
