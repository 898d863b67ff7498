// What a solver keeps on the device between solves.
#include "emulated.hpp"
#include "support/change.hpp"

namespace
{

using Workspace = OnEmulator;

TEST_P(Workspace, AReSolveAllocatesNothingOnTheDevice)
{
    Lp lp = with_interior(1, {150, 600, 2, 2});
    const Solver solver(lp);
    Random random(1);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const long arrays_taken = emulator::counters().device_arrays;
    const size_t objects = emulator::live_objects();
    for (const Part part : every_part) {
        change(lp, solver, part, 1e-3, random);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_EQ(emulator::counters().device_arrays, arrays_taken);
        EXPECT_EQ(emulator::live_objects(), objects);
    }
    const Arrays arrays(lp);
    ASSERT_EQ(kt_load(solver, &arrays.lp), KT_OK);
    expect_tidy();
}

TEST_P(Workspace, FollowsTheCurrentDeviceAndLeavesItAlone)
{
    emulator::Settings settings;
    settings.devices = 2;
    emulator::reset(settings);
    const Solver solver(with_optimum(1, {20, 30}).lp);
    for (const auto &[device, analyses] : {std::pair{1, 1}, {1, 0}, {0, 1}}) {
        ASSERT_EQ(cudaSetDevice(device), cudaSuccess);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_EQ(solver.statistic("analyses"), analyses);
        EXPECT_EQ(emulator::current_device(), device);
    }
    ASSERT_EQ(cudaSetDevice(1), cudaSuccess);
    kt_release_workspace(solver);
    EXPECT_EQ(emulator::current_device(), 1);
}

TEST_P(Workspace, LetsGoOfTheUsersStream)
{
    const Solver solver(with_optimum(1, {20, 30}).lp);
    for (int round = 0; round < 2; round++) {
        cudaStream_t stream = nullptr;
        ASSERT_EQ(cudaStreamCreate(&stream), cudaSuccess);
        kt_set_cuda_stream(solver, stream);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        kt_set_cuda_stream(solver, nullptr);
        ASSERT_EQ(cudaStreamDestroy(stream), cudaSuccess);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    }
}

TEST_P(Workspace, IsGivenUpIfTheDeviceWasResetBetweenCalls)
{
    const Solver solver(with_optimum(1, {300, 600, 1, 2}).lp);
    for (int round = 0; round < 2; round++) {
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_EQ(solver.statistic("analyses"), 1);
        EXPECT_EQ(emulator::misuses(), std::vector<std::string>());
        emulator::reset();
    }
    const DeviceArray<double> users({1, 2}); // which may have an address that the solver had
    kt_release_workspace(solver);
    EXPECT_EQ(users.download(), (Vector{1, 2}));
}

RUN_ON(Workspace, emulated);

} // namespace
