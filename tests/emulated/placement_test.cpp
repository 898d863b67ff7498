// Which back end, device and stream a solve uses.
#include "emulated.hpp"
#include "support/check.hpp"
#include "support/generate.hpp"

namespace
{

class Placement : public OnEmulator
{
protected:
    static void reset_with_devices(int count)
    {
        emulator::Settings settings;
        settings.devices = count;
        emulator::reset(settings);
    }

    const Generated known = with_optimum(1, {30, 50});
};

TEST_P(Placement, TheOrderOfAGridsBlocksChangesNoBit)
{
    const Solver solver(with_optimum(3, {400, 900, 3, 2, 2}).lp);
    solver.solve();
    const Vector expected = solver.get(KT_PRIMAL);
    emulator::Settings settings;
    settings.blocks_ascend = true;
    emulator::reset(settings);
    solver.solve();
    EXPECT_EQ(solver.get(KT_PRIMAL), expected);
}

TEST_P(Placement, ASolveUsesTheChosenDeviceAndRestoresTheCallers)
{
    reset_with_devices(4);
    ASSERT_EQ(cudaSetDevice(1), cudaSuccess);
    Solver solver(known.lp);
    int used = -1;
    kt_set_progress_callback(
        solver,
        [](void *device, const kt_progress *) -> int {
            return cudaGetDevice(static_cast<int *>(device));
        },
        &used);
    expect_optimal(known.lp, solver, known.objective);
    EXPECT_EQ(used, 1);
    solver.set("device", "2").set("gpus", GetParam().kkt == std::string("cudss") ? "2" : "1");
    expect_optimal(known.lp, solver, known.objective);
    EXPECT_EQ(used, 2);
    EXPECT_EQ(emulator::current_device(), 1);
}

TEST_P(Placement, NoOtherDeviceGetsAContext)
{
    reset_with_devices(4);
    Solver solver(known.lp);
    expect_optimal(known.lp, solver.set("device", "3"), known.objective);
    EXPECT_EQ(emulator::counters().devices_entered, 1 << 3);
}

TEST_P(Placement, ManagedArraysAndTheThreadsOwnStreamServeToo)
{
    double *managed = nullptr;
    ASSERT_EQ(cudaMallocManaged(reinterpret_cast<void **>(&managed), 2 * sizeof(double),
                                cudaMemAttachGlobal),
              cudaSuccess);
    managed[0] = 3;
    kt_lp lp{};
    lp.columns = 1;
    lp.cost = lp.column_lower = managed;
    const Solver solver(Lp{});
    kt_set_cuda_stream(solver, cudaStreamPerThread);
    ASSERT_EQ(kt_load_from_device(solver, &lp), KT_OK) << solver.message();
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    ASSERT_EQ(kt_get_vector_to_device(solver, KT_PRIMAL, managed + 1, 1), KT_OK);
    EXPECT_NEAR(managed[1], 3, 1e-7);
    cudaFree(managed);
}

TEST_P(Placement, DeviceArraysAreReadAfterWhatWaitsInTheCallersStream)
{
    const Lp &lp = known.lp;
    Arrays arrays(lp, KT_CSR);
    const DeviceArray<kt_count> start(arrays.start);
    const DeviceArray<kt_index> index(arrays.index);
    const DeviceArray<double> value(arrays.value);
    const DeviceArray<double> cost(Vector(lp.columns(), NAN));
    const DeviceArray<double> bounds[] = {DeviceArray(lp.column_lower),
                                          DeviceArray(lp.column_upper), DeviceArray(lp.row_lower),
                                          DeviceArray(lp.row_upper)};
    const kt_lp on_device{lp.rows(), lp.columns(), lp.sense,  KT_CSR,    start,     index,    value,
                          cost,      lp.offset,    bounds[0], bounds[1], bounds[2], bounds[3]};
    const Solver solver(Lp{});
    EXPECT_EQ(kt_load_from_device(solver, &on_device), KT_ERROR_MODEL);
    EXPECT_EQ(solver.message(), "cost[0] is NaN");

    cudaStream_t stream = nullptr;
    ASSERT_EQ(cudaStreamCreate(&stream), cudaSuccess);
    cudaMemcpyAsync(cost, lp.cost.data(), cost.bytes(), cudaMemcpyHostToDevice, stream);
    kt_set_cuda_stream(solver, stream);
    ASSERT_EQ(kt_load_from_device(solver, &on_device), KT_OK) << solver.message();
    expect_optimal(lp, solver, known.objective);
    ASSERT_EQ(kt_get_vector_to_device(solver, KT_PRIMAL, cost, lp.columns()), KT_OK);
    EXPECT_EQ(cost.download(), solver.get(KT_PRIMAL));
    EXPECT_EQ(cudaStreamDestroy(stream), cudaSuccess);
}

TEST_P(Placement, ACopyFollowsItsArrayToAnyGpu)
{
    reset_with_devices(3);
    const Vector sent{1, 2, 3};
    Vector received(3);
    const kt_count bytes = 3 * sizeof(double);
    void *array = nullptr;
    ASSERT_EQ(kt_allocate_on_device(Solver(Lp{}).set("device", "2"), bytes, &array), KT_OK);
    const Solver solver(Lp{});
    EXPECT_EQ(kt_copy_to_device(solver, array, sent.data(), bytes), KT_OK) << solver.message();
    EXPECT_EQ(kt_copy_from_device(solver, received.data(), array, bytes), KT_OK);
    EXPECT_EQ(received, sent);
    EXPECT_EQ(kt_free_on_device(solver, array), KT_OK);
    EXPECT_EQ(emulator::counters().devices_entered, 1 << 2);

    EXPECT_EQ(kt_free_on_device(solver, received.data()), KT_ERROR_ARGUMENT);
    EXPECT_EQ(solver.message(), "the array is not in device memory");
    EXPECT_EQ(kt_copy_to_device(solver, received.data(), sent.data(), bytes), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_copy_from_device(solver, received.data(), nullptr, bytes), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_copy_from_device(solver, nullptr, nullptr, 0), KT_OK);
    EXPECT_EQ(kt_allocate_on_device(solver, -1, &array), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_allocate_on_device(solver, kt_count{1} << 50, &array), KT_ERROR_MEMORY);
    EXPECT_EQ(array, nullptr);
}

TEST_P(Placement, BadDeviceArraysAreNamedBeforeTheyAreFollowed)
{
    reset_with_devices(2);
    const DeviceArray<kt_count> start({0, 2, kt_count{1} << 50, -5});
    kt_lp lp{};
    lp.rows = lp.columns = 2;
    const DeviceArray<kt_index> index({0});
    const DeviceArray<double> value({1});
    lp.start = start;
    lp.index = index;
    lp.value = value;
    Solver solver(known.lp);
    EXPECT_EQ(kt_load_from_device(solver, &lp), KT_ERROR_MODEL);
    EXPECT_CONTAINS(solver.message(), "more than the matrix has places");
    lp.columns = 3;
    EXPECT_EQ(kt_load_from_device(solver, &lp), KT_ERROR_MODEL);
    EXPECT_EQ(solver.message(), "start[3] is less than start[2]");
    EXPECT_EQ(kt_load_from_device(solver.set("device", "1"), &lp), KT_ERROR_ARGUMENT);
    EXPECT_EQ(solver.message(), "start is on GPU 0, but the solver uses GPU 1");
    lp.columns = -1;
    EXPECT_EQ(kt_load_from_device(solver, &lp), KT_ERROR_MODEL);
    EXPECT_EQ(kt_load_from_device(solver, nullptr), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_columns(solver), known.lp.columns());
}

RUN_ON(Placement, emulated);

} // namespace
