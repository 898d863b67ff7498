// Stands in for cuSPARSE.
#include "cusparse.hpp"

#include "csr.hpp"

#include <cusparse.h>

using namespace emulator;

struct cusparseContext : Handle {
};

struct cusparseSpMatDescr : Object {
    Csr csr;
    Pattern pattern;              // once it has been read
    const void *buffer = nullptr; // once it has been given
    long checked_in = -1;         // the job that last compared the pattern
};

struct cusparseDnVecDescr : Object {
    int64_t size = 0;
    double *values = nullptr;
};

namespace
{

constexpr Library<cusparseStatus_t> cusparse{
    {CUSPARSE_STATUS_SUCCESS, CUSPARSE_STATUS_INVALID_VALUE, CUSPARSE_STATUS_ALLOC_FAILED,
     CUSPARSE_STATUS_EXECUTION_FAILED}};

struct Operands {
    cusparseHandle_t handle;
    cusparseOperation_t operation;
    const void *alpha;
    cusparseConstSpMatDescr_t matrix;
    cusparseConstDnVecDescr_t x;
    const void *beta;
    cusparseConstDnVecDescr_t y;
    cudaDataType type;
    cusparseSpMVAlg_t algorithm;
};

size_t buffer_size(const Csr &csr)
{
    return 64 + csr.entries / 16;
}

cusparseSpMatDescr &check(const Operands &o)
{
    find_here(o.handle);
    cusparseSpMatDescr &matrix = find(o.matrix);
    const cusparseDnVecDescr &x = find(o.x);
    const cusparseDnVecDescr &y = find(o.y);
    int major = 0;
    cusparseGetProperty(MAJOR_VERSION, &major);
    const bool has_bug = major < 13 && (matrix.csr.rows == 1 || matrix.csr.columns == 1);
    require(!has_bug || o.algorithm == CUSPARSE_SPMV_CSR_ALG1,
            "before cuSPARSE 13, a single row or column needs CSR_ALG1");
    require(o.operation == CUSPARSE_OPERATION_NON_TRANSPOSE &&
                (has_bug || o.algorithm == CUSPARSE_SPMV_CSR_ALG2),
            "only CSR_ALG2, untransposed, repeats bit for bit");
    require(o.type == CUDA_R_64F, "only doubles are emulated");
    require_host(o.alpha, "alpha");
    require_host(o.beta, "beta");
    matrix.csr.check_pointers();
    require(x.size == matrix.csr.columns && y.size == matrix.csr.rows, "the sizes do not match");
    require_device(x.values, x.size, "x");
    require_device(y.values, y.size, "y");
    require(!overlap(x.values, x.size, y.values, y.size), "x and y overlap");
    return matrix;
}

void adopt_buffer(cusparseSpMatDescr &matrix, const void *buffer)
{
    require_device_bytes(buffer, buffer_size(matrix.csr), "the buffer");
    if (matrix.buffer) return require(buffer == matrix.buffer, "a matrix must keep its buffer");
    for (const auto &entry : machine().objects) {
        const auto *other = dynamic_cast<const cusparseSpMatDescr *>(entry.second.get());
        require(!other || other->buffer != buffer, "the buffer is another matrix's");
    }
    matrix.buffer = buffer;
}

// Runs when the stream gets to the product, by which time the descriptor might be gone. A graph
// compares the pattern once in each launch.
const cusparseSpMatDescr &with_pattern(cusparseConstSpMatDescr_t handle)
{
    cusparseSpMatDescr &matrix = find(handle);
    if (matrix.pattern.start.empty()) matrix.pattern = matrix.csr.read_pattern();
    if (matrix.checked_in != machine().jobs_begun) matrix.csr.require_unchanged(matrix.pattern);
    matrix.checked_in = machine().jobs_begun;
    return matrix;
}

// A NaN in y survives even when beta is 0.
void multiply(const cusparseSpMatDescr &matrix, double alpha, const double *x, double beta,
              double *y)
{
    const Pattern &pattern = matrix.pattern;
    for (int64_t row = 0; row < pattern.rows(); row++) {
        double sum = 0;
        for (int64_t p = pattern.start[row]; p < pattern.start[row + 1]; p++)
            sum += matrix.csr.value[p] * x[pattern.index[p]];
        y[row] = alpha * sum + beta * y[row];
    }
}

} // namespace

const char *cusparseGetErrorString(cusparseStatus_t /*status*/)
{
    return "an emulated failure";
}

cusparseStatus_t cusparseGetProperty(libraryPropertyType type, int *value)
{
    *value = version_part("cuSPARSE", type,
                          {CUSPARSE_VER_MAJOR, CUSPARSE_VER_MINOR, CUSPARSE_VER_PATCH});
    return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseCreate(cusparseHandle_t *handle)
{
    return cusparse.create(__func__, handle);
}

cusparseStatus_t cusparseDestroy(cusparseHandle_t handle)
{
    return cusparse.destroy(__func__, handle);
}

cusparseStatus_t cusparseSetStream(cusparseHandle_t handle, cudaStream_t streamId)
{
    return cusparse.set_stream(__func__, handle, streamId);
}

cusparseStatus_t cusparseCreateMatDescr(cusparseMatDescr_t *descrA)
{
    return cusparse.create(__func__, descrA);
}

cusparseStatus_t cusparseDestroyMatDescr(cusparseMatDescr_t descrA)
{
    return cusparse.destroy(__func__, descrA);
}

cusparseStatus_t cusparseCreateCsr(cusparseSpMatDescr_t *spMatDescr, int64_t rows, int64_t cols,
                                   int64_t nnz, void *csrRowOffsets, void *csrColInd,
                                   void *csrValues, cusparseIndexType_t csrRowOffsetsType,
                                   cusparseIndexType_t csrColIndType, cusparseIndexBase_t idxBase,
                                   cudaDataType valueType)
{
    return cusparse.call(__func__, [&] {
        require(csrRowOffsetsType == csrColIndType, "starts and columns differ in width");
        require(idxBase == CUSPARSE_INDEX_BASE_ZERO && valueType == CUDA_R_64F,
                "only base zero and doubles are emulated");
        require(nnz <= rows * cols, "there are more entries than places");
        const bool wide = csrColIndType == CUSPARSE_INDEX_64I;
        *spMatDescr = &make<cusparseSpMatDescr>();
        (*spMatDescr)->csr = {rows,          cols,      nnz,
                              csrRowOffsets, csrColInd, static_cast<double *>(csrValues),
                              wide,          wide};
    });
}

cusparseStatus_t cusparseDestroySpMat(cusparseConstSpMatDescr_t spMatDescr)
{
    return cusparse.destroy(__func__, spMatDescr);
}

cusparseStatus_t cusparseCreateDnVec(cusparseDnVecDescr_t *dnVecDescr, int64_t size, void *values,
                                     cudaDataType valueType)
{
    return cusparse.call(__func__, [&] {
        require(valueType == CUDA_R_64F, "only doubles are emulated");
        *dnVecDescr = &make<cusparseDnVecDescr>();
        (*dnVecDescr)->size = size;
        (*dnVecDescr)->values = static_cast<double *>(values);
    });
}

cusparseStatus_t cusparseDnVecSetValues(cusparseDnVecDescr_t dnVecDescr, void *values)
{
    return cusparse.call(__func__,
                         [&] { find(dnVecDescr).values = static_cast<double *>(values); });
}

cusparseStatus_t cusparseDestroyDnVec(cusparseConstDnVecDescr_t dnVecDescr)
{
    return cusparse.destroy(__func__, dnVecDescr);
}

// The three calls of a product share all but their last parameter.
#define PARAMETERS                                                                                 \
    cusparseHandle_t handle, cusparseOperation_t opA, const void *alpha,                           \
        cusparseConstSpMatDescr_t matA, cusparseConstDnVecDescr_t vecX, const void *beta,          \
        cusparseDnVecDescr_t vecY, cudaDataType computeType, cusparseSpMVAlg_t alg
#define OPERANDS                                                                                   \
    {                                                                                              \
        handle, opA, alpha, matA, vecX, beta, vecY, computeType, alg                               \
    }

cusparseStatus_t cusparseSpMV_bufferSize(PARAMETERS, size_t *bufferSize)
{
    return cusparse.call(__func__, [&] {
        require_host(bufferSize, "the size");
        *bufferSize = buffer_size(check(OPERANDS).csr);
    });
}

cusparseStatus_t cusparseSpMV_preprocess(PARAMETERS, void *externalBuffer)
{
    return cusparse.call(__func__, [&] {
        forbid_during_capture();
        adopt_buffer(check(OPERANDS), externalBuffer);
        launch(handle->stream, [matA] { with_pattern(matA); });
    });
}

cusparseStatus_t cusparseSpMV(PARAMETERS, void *externalBuffer)
{
    return cusparse.call(__func__, [&] {
        adopt_buffer(check(OPERANDS), externalBuffer);
        const double a = *static_cast<const double *>(alpha);
        const double b = *static_cast<const double *>(beta);
        launch(handle->stream, [=, x = vecX->values, y = vecY->values] {
            multiply(with_pattern(matA), a, x, b, y);
        });
    });
}
