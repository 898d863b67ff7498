// The stand-ins for the libraries hold their callers to each contract.
#include "stand_in.hpp"

#include <cublas_v2.h>
#include <cusolverSp.h>
#include <cusolverSp_LOWLEVEL_PREVIEW.h>
#ifdef KT_WITH_CUDSS
#include <cudss.h>
#endif

#include <cmath>

namespace
{

using Indices = std::vector<int>;

const double one = 1;
const double zero = 0;

class Libraries : public StandIn
{
protected:
    // [4 2; 2 5]
    const DeviceArray<int> start{{0, 2, 4}};
    const DeviceArray<int> index{{0, 1, 0, 1}};
    const DeviceArray<double> value{{4, 2, 2, 5}};
    const DeviceArray<double> b{{8, 12}};
    const DeviceArray<double> x{{NAN, 0}};
    const DeviceArray<char> buffer{std::vector<char>(1000)};
    const DeviceArray<char> small_buffer{{0}};
    double host[2] = {};
};

class Cusparse : public Libraries
{
protected:
    Cusparse() { cusparseCreate(&handle); }

    cusparseStatus_t describe(int *columns, cusparseIndexType_t start_type = CUSPARSE_INDEX_32I)
    {
        return cusparseCreateCsr(&matrix, 2, 2, 4, start, columns, value, start_type,
                                 CUSPARSE_INDEX_32I, CUSPARSE_INDEX_BASE_ZERO, CUDA_R_64F);
    }

    cusparseStatus_t multiply(double *in, void *work,
                              cusparseSpMVAlg_t algorithm = CUSPARSE_SPMV_CSR_ALG2)
    {
        cusparseCreateDnVec(&vectors[0], 2, in, CUDA_R_64F);
        cusparseCreateDnVec(&vectors[1], 2, x, CUDA_R_64F);
        return cusparseSpMV(handle, CUSPARSE_OPERATION_NON_TRANSPOSE, &one, matrix, vectors[0],
                            &zero, vectors[1], CUDA_R_64F, algorithm, work);
    }

    cusparseHandle_t handle = nullptr;
    cusparseSpMatDescr_t matrix = nullptr;
    cusparseDnVecDescr_t vectors[2] = {};
};

TEST_F(Cusparse, ChecksWidthsSpacesAndBuffers)
{
    expect_refused(describe(index, CUSPARSE_INDEX_64I), "differ in width");
    describe(index);
    expect_refused(multiply(host, buffer), "x is not in device memory");
    expect_refused(multiply(x, buffer), "overlap");
    expect_refused(multiply(b, small_buffer), "buffer is too small");
    expect_refused(multiply(b, buffer, CUSPARSE_SPMV_ALG_DEFAULT), "only CSR_ALG2");
    ASSERT_EQ(multiply(b, buffer), CUSPARSE_STATUS_SUCCESS);
    EXPECT_TRUE(std::isnan(x.download()[0])) << "a beta of 0 clears nothing";
    EXPECT_EQ(x.download()[1], 76);
    describe(index);
    expect_refused(multiply(b, buffer), "another matrix's");
    cusparseDestroy(handle);
    expect_refused(multiply(b, buffer), "has been destroyed");
}

TEST_F(Cusparse, NeedsSortedColumns)
{
    const DeviceArray<int> unsorted({1, 0, 0, 1});
    describe(unsorted);
    multiply(b, buffer);
    expect_refused(wait(), "not sorted");
}

TEST_F(Cusparse, NeedsThePatternToStay)
{
    describe(index);
    multiply(b, buffer);
    cudaMemsetAsync(index, 0, index.bytes(), nullptr);
    multiply(b, buffer);
    expect_refused(wait(), "pattern has changed");
}

TEST_F(Cusparse, ACapturedProductNeedsTheHandlesStreamAndKeepsItsPointers)
{
    cudaStream_t stream = nullptr;
    cudaGraph_t graph = nullptr;
    cudaGraphExec_t executable = nullptr;
    cudaStreamCreate(&stream);
    describe(index);
    cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal);
    expect_refused(multiply(b, buffer), "legacy stream");
    EXPECT_EQ(cudaStreamEndCapture(stream, &graph), cudaErrorStreamCaptureInvalidated);

    cusparseSetStream(handle, stream);
    cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal);
    ASSERT_EQ(multiply(b, buffer), CUSPARSE_STATUS_SUCCESS);
    ASSERT_EQ(cudaStreamEndCapture(stream, &graph), cudaSuccess);
    ASSERT_EQ(cudaGraphInstantiate(&executable, graph, 0), cudaSuccess);
    cusparseDnVecSetValues(vectors[0], value);
    ASSERT_EQ(cudaGraphLaunch(executable, nullptr), cudaSuccess);
    EXPECT_EQ(x.download()[1], 76);
    cudaMemsetAsync(index, 0, index.bytes(), nullptr);
    ASSERT_EQ(cudaGraphLaunch(executable, nullptr), cudaSuccess);
    expect_refused(wait(), "pattern has changed");
}

class Cusolver : public Libraries
{
protected:
    Cusolver()
    {
        cusolverSpCreate(&handle);
        cusparseCreateMatDescr(&description);
        cusolverSpCreateCsrcholInfo(&info);
    }

    cusolverStatus_t analyse(int entries, const int *starts, const int *columns)
    {
        return cusolverSpXcsrcholAnalysis(handle, 2, entries, description, starts, columns, info);
    }

    cusolverStatus_t prepare()
    {
        size_t sizes[2];
        analyse(4, start, index);
        return cusolverSpDcsrcholBufferInfo(handle, 2, 4, description, value, start, index, info,
                                            &sizes[0], &sizes[1]);
    }

    cusolverStatus_t factor(const double *values, void *work)
    {
        return cusolverSpDcsrcholFactor(handle, 2, 4, description, values, start, index, info,
                                        work);
    }

    int bad_pivot()
    {
        int position = 0;
        EXPECT_EQ(cusolverSpDcsrcholZeroPivot(handle, info, 0, &position), CUSOLVER_STATUS_SUCCESS);
        return position;
    }

    cusolverStatus_t solve(double *to, void *work)
    {
        return cusolverSpDcsrcholSolve(handle, 2, b, to, info, work);
    }

    cusolverSpHandle_t handle = nullptr;
    cusparseMatDescr_t description = nullptr;
    csrcholInfo_t info = nullptr;
};

TEST_F(Cusolver, NeedsAWholeSortedPatternOnTheDevice)
{
    expect_refused(analyse(4, Indices{0, 2, 4}.data(), index), "not in device memory");
    expect_refused(analyse(4, start, DeviceArray<int>({1, 0, 0, 1})), "not sorted");
    expect_refused(analyse(3, DeviceArray<int>({0, 1, 3}), DeviceArray<int>({0, 0, 1})),
                   "both triangles");
    expect_refused(analyse(3, DeviceArray<int>({0, 2, 3}), DeviceArray<int>({0, 1, 0})),
                   "diagonal entry");
}

TEST_F(Cusolver, NeedsItsCallsInOrderAndItsBufferUntouched)
{
    expect_refused(factor(value, buffer), "BufferInfo must come first");
    ASSERT_EQ(prepare(), CUSOLVER_STATUS_SUCCESS);
    expect_refused(factor(value, small_buffer), "buffer is too small");
    factor(value, buffer);
    expect_refused(solve(x, buffer), "ZeroPivot has not passed");
    EXPECT_EQ(bad_pivot(), -1);
    expect_refused(solve(b, buffer), "overlap");
    expect_refused(solve(x, small_buffer), "not the factorization's");
    solve(x, buffer);
    EXPECT_EQ(x.download(), (Vector{1, 2}));
    cudaMemsetAsync(buffer, 0, 1, nullptr);
    solve(x, buffer);
    expect_refused(wait(), "buffer has changed");
}

TEST_F(Cusolver, RepairsNoPivotAndMissesANaN)
{
    prepare();
    const DeviceArray<double> singular({4, 2, 2, 1});
    factor(singular, buffer);
    EXPECT_GE(bad_pivot(), 0);
    expect_refused(solve(x, buffer), "ZeroPivot has not passed");
    const DeviceArray<double> not_a_number({4, 2, 2, NAN});
    factor(not_a_number, buffer);
    EXPECT_EQ(bad_pivot(), -1);
    const DeviceArray<double> lopsided({4, 0, 2, 5});
    factor(lopsided, buffer);
    expect_refused(wait(), "triangles differ");
}

TEST_F(Libraries, CublasChecksItsModeAndItsOperands)
{
    cublasHandle_t handle = nullptr;
    cublasCreate(&handle);
    const auto multiply = [&](const double *alpha, int stride) {
        return cublasDgemm(handle, CUBLAS_OP_N, CUBLAS_OP_N, 2, 1, 2, alpha, value, stride, b, 2,
                           &zero, x, 2);
    };
    expect_refused(multiply(&one, 2), "pointer mode");
    cublasSetPointerMode(handle, CUBLAS_POINTER_MODE_HOST);
    expect_refused(multiply(b, 2), "alpha is not in host memory");
    expect_refused(multiply(&one, 1), "leading dimension");
    expect_refused(multiply(&one, 3), "too small");
    multiply(&one, 2);
    EXPECT_EQ(x.download(), (Vector{56, 76}));
}

#ifdef KT_WITH_CUDSS

class Cudss : public Libraries
{
protected:
    Cudss()
    {
        cudssCreate(&handle);
        cudssConfigCreate(&config);
        cudssDataCreate(handle, &data);
        cudssMatrixCreateCsr(&matrix, 2, 2, 3, lower_start, nullptr, lower_index, lower,
                             CUDSS_R_32I, CUDSS_R_32I, CUDSS_R_64F, CUDSS_MTYPE_SYMMETRIC,
                             CUDSS_MVIEW_LOWER, CUDSS_BASE_ZERO);
        cudssMatrixCreateDn(&rhs, 2, 1, 2, b, CUDSS_R_64F, CUDSS_LAYOUT_COL_MAJOR);
        cudssMatrixCreateDn(&solution, 2, 1, 2, x, CUDSS_R_64F, CUDSS_LAYOUT_COL_MAJOR);
    }

    template <typename T> cudssStatus_t set(cudssConfigParam_t name, T setting)
    {
        return cudssConfigSet(config, name, &setting, sizeof setting);
    }

    cudssStatus_t run(cudssPhase_t phase)
    {
        return cudssExecute(handle, phase, config, data, matrix, solution, rhs);
    }

    cudssStatus_t analyse(const Indices &order)
    {
        set(CUDSS_CONFIG_MATCHING_ALG, CUDSS_MATCHING_ALG_NONE);
        set(CUDSS_CONFIG_PIVOT_TYPE, CUDSS_PIVOT_NONE);
        cudssDataSet(handle, data, CUDSS_DATA_USER_PERM, order.data(), order.size() * sizeof(int));
        return run(CUDSS_PHASE_ANALYSIS);
    }

    int get(cudssDataParam_t name)
    {
        int result = -1;
        size_t written = 0;
        cudssDataGet(handle, data, name, &result, sizeof result, &written);
        return result;
    }

    const DeviceArray<int> lower_start{{0, 1, 3}};
    const DeviceArray<int> lower_index{{0, 0, 1}};
    const DeviceArray<double> lower{{4, 2, 5}};
    cudssHandle_t handle = nullptr;
    cudssConfig_t config = nullptr;
    cudssData_t data = nullptr;
    cudssMatrix_t matrix = nullptr;
    cudssMatrix_t rhs = nullptr;
    cudssMatrix_t solution = nullptr;
};

TEST_F(Cudss, NeedsItsSettingsAndItsPhasesInOrder)
{
    expect_refused(run(CUDSS_PHASE_ANALYSIS), "matching");
    expect_refused(set(CUDSS_CONFIG_PIVOT_EPSILON, 1e-10F), "wrong size");
    expect_refused(analyse({1, 2}), "permutation");
    expect_refused(run(CUDSS_PHASE_FACTORIZATION), "analysis must come first");
    ASSERT_EQ(analyse({0, 1}), CUDSS_STATUS_SUCCESS);
    run(CUDSS_PHASE_FACTORIZATION);
    expect_refused(run(CUDSS_PHASE_SOLVE), "INFO has not passed");
    EXPECT_EQ(get(CUDSS_DATA_INFO), 0);
    run(CUDSS_PHASE_SOLVE);
    EXPECT_EQ(x.download(), (Vector{1, 2}));
    set(CUDSS_CONFIG_HYBRID_MEMORY_MODE, 1);
    expect_refused(run(CUDSS_PHASE_FACTORIZATION), "before the analysis");
}

TEST_F(Cudss, ReplacesASmallPivotSilentlyAndKeepsAFailureUntilItIsCleared)
{
    analyse({0, 1});
    const DeviceArray<double> singular({4, 2, 1});
    cudssMatrixSetValues(matrix, singular);
    run(CUDSS_PHASE_FACTORIZATION);
    EXPECT_EQ(get(CUDSS_DATA_INFO), 0);
    EXPECT_EQ(get(CUDSS_DATA_NPIVOTS), 1);
    const DeviceArray<double> infinite({4, 2, inf});
    cudssMatrixSetValues(matrix, infinite);
    run(CUDSS_PHASE_FACTORIZATION);
    EXPECT_EQ(get(CUDSS_DATA_INFO), 2);
    expect_refused(run(CUDSS_PHASE_FACTORIZATION), "INFO must be set back");
}

#endif

} // namespace
