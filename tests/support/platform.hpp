// Runs one test on several back ends: the CPU, the emulator, MUMPS, and a real GPU if there is one.
#pragma once

#include "support/lp.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <optional>

struct Platform {
    const char *name;
    const char *plugin; // of CUDA: null if it needs none, and empty if it is not built
    const char *backend;
    const char *kkt;
    const char *form = "auto";
    const char *ordering = "auto";
    const char *presolve = "off"; // which would leave little of a small model to the back end

    bool is_on_ranks() const { return std::string(name) == "mumps"; }

    // Neither MUMPS nor cuDSS on a real GPU promises to.
    bool repeats_bit_for_bit() const { return std::string(name) != "gpu_cudss" && !is_on_ranks(); }
};

inline const Platform on_cpu{"cpu", nullptr, "cpu", "ldl"};
inline const Platform on_mumps{"mumps", nullptr, "mumps", "mumps"};
inline const Platform on_emulated_cusolver{"emulated_cusolver", KT_EMULATED_PLUGIN, "cuda-emulated",
                                           "cusolver"};
inline const Platform on_emulated_cudss{"emulated_cudss", KT_EMULATED_PLUGIN, "cuda-emulated",
                                        "cudss"};
inline const Platform on_gpu_cusolver{"gpu_cusolver", KT_CUDA_PLUGIN, "cuda", "cusolver"};
inline const Platform on_gpu_cudss{"gpu_cudss", KT_CUDA_PLUGIN, "cuda", "cudss"};

using Platforms = std::vector<Platform>;

inline const Platforms emulated{on_emulated_cusolver, on_emulated_cudss};
inline const Platforms devices{on_emulated_cusolver, on_emulated_cudss, on_gpu_cusolver,
                               on_gpu_cudss};
inline const Platforms everywhere{on_cpu,          on_emulated_cusolver, on_emulated_cudss,
                                  on_gpu_cusolver, on_gpu_cudss,         on_mumps};

// Set by the program that runs under mpirun, and then given to every Solver.
inline std::optional<int> shared_communicator;

// While it is set, a Solver's vectors are those of all the ranks' blocks together.
inline std::function<Vector(const Vector &)> join_blocks;

// That program runs the tests on MUMPS, and the usual one all the others.
Platforms for_this_program(Platforms platforms);

// Each platform with each of the forms that it can factor.
Platforms with_forms(const Platforms &platforms, const std::vector<const char *> &forms,
                     const char *ordering = "auto");

// The same, and then the CPU and one emulated back end with presolve.
Platforms and_presolved(Platforms platforms);

// Sets a variable for as long as it lives, and then unsets it.
class Variable
{
public:
    Variable(const char *variable, const std::string &value);
    ~Variable();
    Variable(const Variable &) = delete;
    Variable &operator=(const Variable &) = delete;

private:
    const char *name;
};

// Skips the test where its platform is missing. While it runs, each Solver made from a model, and
// so each Bench, uses the platform.
class OnPlatform : public testing::TestWithParam<Platform>
{
public:
    static const Platform *current;

protected:
    void SetUp() override;
    void TearDown() override;

private:
    std::unique_ptr<Variable> plugin;
};

std::string platform_name(const testing::TestParamInfo<Platform> &info);

#define RUN_ON(suite, platforms)                                                                   \
    GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(suite);                                          \
    INSTANTIATE_TEST_SUITE_P(On, suite, testing::ValuesIn(for_this_program(platforms)),            \
                             platform_name)
