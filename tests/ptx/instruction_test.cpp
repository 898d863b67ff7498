// The interpreter computes what the source says.
#include "cuda/launch.cuh"
#include "on_ptx.hpp"
#include "specimens.hpp"

#include <cmath>

namespace
{

class PtxInstructions : public Ptx
{
protected:
    void TearDown() override { expect_tidy(); }

    template <typename T>
    static void expect_as_on_host(void (*kernel)(T (*)[max_results], const T *),
                                  const std::vector<T> &values)
    {
        const int n = static_cast<int>(values.size());
        const auto [on_host, from_ptx] = both_ways([&] {
            const DeviceArray<T> in(values);
            const DeviceArray<T> out{std::vector<T>(values.size() * n * max_results)};
            kt_launch(kernel, n, n, nullptr,
                      reinterpret_cast<T(*)[max_results]>(static_cast<T *>(out)),
                      static_cast<T *>(in));
            return out.download();
        });
        ASSERT_NE(on_host, std::vector<T>(on_host.size()));
        for (size_t k = 0; k < on_host.size(); k++) {
            if (std::isnan(on_host[k]) && std::isnan(from_ptx[k])) continue;
            const size_t pair = k / max_results;
            ASSERT_EQ(from_ptx[k], on_host[k]) << "result " << k % max_results << " of "
                                               << values[pair / n] << " and " << values[pair % n];
        }
    }
};

TEST_F(PtxInstructions, IntegersAgreeWithTheHosts)
{
    expect_as_on_host<int64_t>(integer_operations,
                               {0, 1, -1, 7, -13, 31, 200, 40000, INT32_MAX, INT32_MIN, UINT32_MAX,
                                0x123456789ABCDEF, -0xFEDCBA987654321, INT64_MAX, INT64_MIN});
}

TEST_F(PtxInstructions, DoublesAgreeWithTheHosts)
{
    expect_as_on_host<double>(double_operations, {0, -0.0, 1, -1, 0.1, -0.01, 2.5, -3.5, 123456.75,
                                                  1e300, 5e-324, inf, -inf, NAN});
}

TEST_F(PtxInstructions, EachShuffleReadsItsLaneWithinItsSegment)
{
    const int threads = 64;
    const int offset = 3;
    for (const int width : {32, 8}) {
        const DeviceArray<int> out{std::vector<int>(size_t{4} * threads)};
        kt_launch(shuffle_each_way, 1, threads, nullptr,
                  reinterpret_cast<int(*)[4]>(static_cast<int *>(out)), offset, width);
        std::vector<int> expected;
        for (int k = 0; k < threads; k++) {
            const int place = k % width;
            expected.insert(expected.end(), {place >= offset ? k - offset : k,
                                             place + offset < width ? k + offset : k, k ^ offset,
                                             k - place + offset});
        }
        EXPECT_EQ(out.download(), expected);
    }
}

TEST_F(PtxInstructions, CubReducesABlockWhoseLastWarpIsPartial)
{
    const DeviceArray<double> sums{Vector(2)};
    kt_launch(sum_partial_block, 2, partial_block, nullptr, static_cast<double *>(sums));
    const auto sum_to = [](double n) { return n * (n + 1) / 2; };
    const double first = sum_to(partial_block);
    EXPECT_EQ(sums.download(), (Vector{first, sum_to(2 * partial_block) - first}));
}

} // namespace
