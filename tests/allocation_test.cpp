// The linker sends the library's allocations through here, to be counted and made to fail.
#include "support/files.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <atomic>

namespace
{

std::atomic<long> allocations{0};
std::atomic<long> doomed{-1};

bool may_allocate()
{
    return allocations++ != doomed;
}

} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
extern "C" {
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    return may_allocate() ? __real_calloc(count, size) : nullptr;
}

void *__wrap_realloc(void *block, size_t size)
{
    return may_allocate() ? __real_realloc(block, size) : nullptr;
}
}
// NOLINTEND(bugprone-reserved-identifier)

namespace
{

TEST(Allocation, NoneInsideTheLoop)
{
    const Solver solver(with_improving_ray(1, {200, 400})); // two runs, and claims of each kind
    std::vector<long> counts;
    counts.reserve(1000);
    const auto note = [](void *list, const kt_progress *) {
        static_cast<std::vector<long> *>(list)->push_back(allocations);
        return 0;
    };
    kt_set_progress_callback(solver, note, &counts);
    const long before = allocations;
    ASSERT_EQ(solver.solve(), KT_UNBOUNDED);
    EXPECT_GT(counts.front(), before);
    EXPECT_EQ(allocations, counts.front());
}

// Under the sanitizers this also shows that nothing leaks.
TEST(Allocation, EachFailureIsAnErrorCodeAndTheSolverRecovers)
{
    const std::string path = example("bakery.mps");
    const auto run = [&](kt_solver *solver) {
        kt_set_option(solver, "ordering", "metis");
        const kt_error error = kt_read(solver, path.c_str());
        return error != KT_OK ? error : kt_solve(solver);
    };
    const Solver counted;
    const long before = allocations;
    ASSERT_EQ(run(counted), KT_OK);
    const long needed = allocations - before;
    for (long n = 0; n < needed; n++) {
        const Solver solver;
        doomed = allocations + n;
        ASSERT_EQ(run(solver), KT_ERROR_MEMORY) << "allocation " << n;
        EXPECT_CONTAINS(solver.message(), "out of memory");
        EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
        ASSERT_EQ(run(solver), KT_OK);
        EXPECT_EQ(kt_get_objective(solver), kt_get_objective(counted));
    }
}

} // namespace
