// Stands in for cuSOLVER's sparse Cholesky.
#include "cusolver.hpp"
#include "cusparse.hpp"
#include "factor.hpp"

#include <cusolverSp.h>
#include <cusolverSp_LOWLEVEL_PREVIEW.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>

using namespace emulator;

struct cusolverSpContext : Handle {
};

struct csrcholInfo : Object {
    enum Stage { made, analysed, sized, factored, vouched_for } stage = made;
    Pattern pattern;
    Factor factor;
    std::vector<double> pivots;
    char *buffer = nullptr;

    size_t buffer_size() const { return 128 + 8 * pattern.rows(); }
    char stamp() const { return static_cast<char>(1 + pattern.rows() % 100); }
};

namespace
{

csrcholInfo &at_stage(cusolverSpHandle_t handle, csrcholInfo_t info, csrcholInfo::Stage stage,
                      const char *otherwise)
{
    find_here(handle);
    require(find(info).stage >= stage, otherwise);
    return *info;
}

Csr checked(int n, int entries, cusparseMatDescr_t description, const double *values,
            const int *start, const int *index)
{
    find(description);
    const Csr csr{n, n, entries, start, index, values};
    csr.check_pointers();
    return csr;
}

void require_both_triangles(const Pattern &pattern)
{
    for (int64_t i = 0; i < pattern.rows(); i++) {
        require(pattern.has(i, i), "a diagonal entry is not stored");
        for (int64_t p = pattern.start[i]; p < pattern.start[i + 1]; p++)
            require(pattern.has(pattern.index[p], i), "both triangles must be stored");
    }
}

// Rows come in order, so each one's upper entries are met in order too.
void require_symmetric(const Pattern &pattern, const double *values)
{
    std::vector<int64_t> mirror(pattern.start.begin(), pattern.start.end());
    for (int64_t p = 0; p < pattern.start.back(); p++) {
        const double other = values[mirror[pattern.index[p]]++];
        require(values[p] == other || std::isnan(other), "the two triangles differ");
    }
}

// The root of a negative pivot is NaN, and so is all that follows from it.
void factor(csrcholInfo &info, const Csr &csr, bool spoil)
{
    csr.require_unchanged(info.pattern);
    require_symmetric(info.pattern, csr.value);
    info.pivots.clear();
    info.factor.compute(csr.value, [&](double pivot) {
        info.pivots.push_back(spoil ? NAN : machine().settings.refuses_every_factor ? -1 : pivot);
        return pivot > 0 && !spoil ? pivot : NAN;
    });
    std::fill_n(info.buffer, info.buffer_size(), info.stamp());
}

void solve(const csrcholInfo &info, const double *b, double *x)
{
    require(std::count(info.buffer, info.buffer + info.buffer_size(), info.stamp()) ==
                static_cast<ptrdiff_t>(info.buffer_size()),
            "the buffer has changed since the factorization");
    info.factor.solve(b, x);
}

} // namespace

cusolverStatus_t cusolverSpCreate(cusolverSpHandle_t *handle)
{
    return cusolver.create(__func__, handle);
}

cusolverStatus_t cusolverSpDestroy(cusolverSpHandle_t handle)
{
    return cusolver.destroy(__func__, handle);
}

cusolverStatus_t cusolverSpSetStream(cusolverSpHandle_t handle, cudaStream_t streamId)
{
    return cusolver.set_stream(__func__, handle, streamId);
}

cusolverStatus_t cusolverSpCreateCsrcholInfo(csrcholInfo_t *info)
{
    return cusolver.create(__func__, info);
}

cusolverStatus_t cusolverSpDestroyCsrcholInfo(csrcholInfo_t info)
{
    return cusolver.destroy(__func__, info);
}

cusolverStatus_t cusolverSpXcsrcholAnalysis(cusolverSpHandle_t handle, int n, int nnzA,
                                            cusparseMatDescr_t descrA, const int *csrRowPtrA,
                                            const int *csrColIndA, csrcholInfo_t info)
{
    return cusolver.call(__func__, [&] {
        find_here(handle);
        require(find(info).stage == csrcholInfo::made, "an info serves one analysis");
        const Csr csr = checked(n, nnzA, descrA, nullptr, csrRowPtrA, csrColIndA);
        access_now([&] { info->pattern = csr.read_pattern(); });
        require_both_triangles(info->pattern);
        std::vector<int> natural(n);
        std::iota(natural.begin(), natural.end(), 0);
        info->factor = Factor(info->pattern, natural);
        require(info->factor.entries() <= INT_MAX, "the factor has too many entries");
        info->stage = csrcholInfo::analysed;
        machine().analysis = {n, nnzA, info->factor.sum_of_lengths(1), true};
    });
}

cusolverStatus_t cusolverSpDcsrcholBufferInfo(cusolverSpHandle_t handle, int n, int nnzA,
                                              cusparseMatDescr_t descrA, const double *csrValA,
                                              const int *csrRowPtrA, const int *csrColIndA,
                                              csrcholInfo_t info, size_t *internalDataInBytes,
                                              size_t *workspaceInBytes)
{
    return cusolver.call(__func__, [&] {
        at_stage(handle, info, csrcholInfo::analysed, "the analysis must come first");
        checked(n, nnzA, descrA, csrValA, csrRowPtrA, csrColIndA);
        require_host(internalDataInBytes, "the first size");
        require_host(workspaceInBytes, "the second size");
        reserve(*info, 12 * info->factor.entries());
        *internalDataInBytes = info->own_bytes;
        *workspaceInBytes = info->buffer_size();
        info->stage = csrcholInfo::sized;
    });
}

cusolverStatus_t cusolverSpDcsrcholFactor(cusolverSpHandle_t handle, int n, int nnzA,
                                          cusparseMatDescr_t descrA, const double *csrValA,
                                          const int *csrRowPtrA, const int *csrColIndA,
                                          csrcholInfo_t info, void *pBuffer)
{
    return cusolver.call(__func__, [&] {
        at_stage(handle, info, csrcholInfo::sized, "BufferInfo must come first");
        const Csr csr = checked(n, nnzA, descrA, csrValA, csrRowPtrA, csrColIndA);
        require_device_bytes(pBuffer, info->buffer_size(), "the buffer");
        info->buffer = static_cast<char *>(pBuffer);
        info->stage = csrcholInfo::factored;
        launch(handle->stream,
               [=, spoil = count_factorization()] { factor(find(info), csr, spoil); });
    });
}

// It misses a NaN, and the position is in a numbering of its own.
cusolverStatus_t cusolverSpDcsrcholZeroPivot(cusolverSpHandle_t handle, csrcholInfo_t info,
                                             double tol, int *position)
{
    return cusolver.call(__func__, [&] {
        at_stage(handle, info, csrcholInfo::factored, "a factorization must come first");
        require_host(position, "the position");
        synchronise(find_stream(handle->stream));
        machine().counters.bytes += sizeof *position;
        const auto is_small = [&](double pivot) { return pivot <= tol * tol; };
        const bool bad = std::any_of(info->pivots.begin(), info->pivots.end(), is_small);
        *position = bad ? 0 : -1;
        info->stage = bad ? csrcholInfo::factored : csrcholInfo::vouched_for;
    });
}

cusolverStatus_t cusolverSpDcsrcholSolve(cusolverSpHandle_t handle, int n, const double *b,
                                         double *x, csrcholInfo_t info, void *pBuffer)
{
    return cusolver.call(__func__, [&] {
        at_stage(handle, info, csrcholInfo::vouched_for, "ZeroPivot has not passed this factor");
        require(n == info->pattern.rows(), "the size is not the factor's");
        require(pBuffer == info->buffer, "the buffer is not the factorization's");
        require_device(b, n, "b");
        require_device(x, n, "x");
        require(!overlap<double>(b, n, x, n), "x and b overlap");
        launch(handle->stream, [=] { solve(find(info), b, x); });
    });
}
