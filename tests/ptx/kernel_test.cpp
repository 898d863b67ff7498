// Every kernel of the plug-in runs from its PTX, breaks no rule, and gives the host's answers.
#include "on_ptx.hpp"
#include "solves.hpp"
#include "sweeps.hpp"

namespace
{

double largest_magnitude(const Vector &values)
{
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value));
    return largest;
}

void expect_agreement(const Vector &from_ptx, const Vector &on_host, double relative_tolerance)
{
    ASSERT_EQ(emulator::misuses(), std::vector<std::string>());
    ASSERT_GT(largest_magnitude(on_host), 0);
    expect_near(from_ptx, on_host, relative_tolerance * largest_magnitude(on_host));
}

class PtxKernels : public Ptx
{
protected:
    // nvcc fuses multiply-adds and CUB sums in its own order, so the last bits differ. The
    // iterations amplify that, but not to a solve's default tolerance.
    static void compare(const std::vector<Solve> &solves, const char *kkt)
    {
        for (const Solve &solve : solves) {
            SCOPED_TRACE(std::string(solve.name) + " with kkt " + kkt);
            const auto [on_host, from_ptx] = both_ways([&] { return answer_of(solve, kkt); });
            EXPECT_EQ(from_ptx.status, solve.status);
            EXPECT_EQ(from_ptx.iterations, on_host.iterations);
            expect_agreement(from_ptx.solution, on_host.solution, 1e-8);
        }
    }

    static void compare_sweeps()
    {
        for (const Sweep &sweep : all_sweeps) {
            for (const bool is_repeated : {false, true}) {
                SCOPED_TRACE(std::string(sweep.name) + (is_repeated ? ", repeated" : ""));
                const auto [on_host, from_ptx] =
                    both_ways([&] { return sweep.run(sweep.name, is_repeated); });
                expect_agreement(from_ptx.vectors, on_host.vectors, 1e-14);
                expect_near(from_ptx.reductions, on_host.reductions,
                            1e-13 * largest_magnitude(on_host.reductions));
            }
        }
    }

    static std::vector<std::string> kernels_never_run()
    {
        std::vector<std::string> names;
        for (const ptx::Kernel &kernel : ptx::kernels())
            if (kernel.runs == 0 && kernel.source != "specimens.cu") names.push_back(kernel.name);
        return names;
    }

    const Variable plugin{"KAPPATAU_CUDA_PLUGIN", KT_PTX_PLUGIN};
};

// This is one test, since CTest gives each a process, and so a count, of its own.
TEST_F(PtxKernels, EachRunsAndAgreesWithTheHost)
{
    int has_cudss = 0;
    ASSERT_EQ(kt_probe_cuda(Solver(), nullptr, &has_cudss), KT_OK);
    for (ptx::Kernel &kernel : ptx::kernels()) kernel.runs = 0;

    // First each extent has several blocks and ends inside a warp. Then each thread has enough
    // variables to enter the loops that nvcc has unrolled.
    for (const auto &[shape, max_blocks] : {std::pair{Shape{270, 410}, 0}, {Shape{100, 1210}, 1}}) {
        SCOPED_TRACE(max_blocks ? "in one block" : "in several blocks");
        ptx::limit_blocks(max_blocks);
        compare(interior_point_solves(shape), "cusolver");
        compare(pdhg_solves(shape), "auto");
        if (!has_cudss) continue;
        compare(interior_point_solves(shape), "cudss");
        compare(cudss_solves(shape), "cudss");
    }
    compare_sweeps();
    expect_tidy();

    if (!has_cudss) GTEST_SKIP() << "skipped: without cuDSS, some kernels cannot run";
    EXPECT_EQ(kernels_never_run(), std::vector<std::string>())
        << "add a solve that launches each to tests/ptx/solves.hpp";
}

} // namespace
