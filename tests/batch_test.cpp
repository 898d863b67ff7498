// kt_solve_batch.
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <thread>

namespace
{

std::vector<kt_error> solve_together(const std::vector<kt_solver *> &solvers, int threads,
                                     kt_error first = KT_OK)
{
    std::vector<kt_error> errors(solvers.size(), KT_ERROR_DEVICE);
    const int count = static_cast<int>(solvers.size());
    EXPECT_EQ(kt_solve_batch(solvers.data(), count, threads, errors.data()), first);
    return errors;
}

TEST(Batch, EachModelHasItsOwnStatusAndTheSameBitsAsAlone)
{
    std::vector<Decided> models;
    for (unsigned seed = 0; seed < 18; seed++) models.push_back(of_any_status(seed, {20, 30}));
    for (const int threads : {0, 1, 5}) {
        std::vector<Solver> solvers;
        solvers.reserve(models.size());
        for (const Decided &model : models) solvers.emplace_back(model.lp);
        EXPECT_EQ(solve_together({solvers.begin(), solvers.end()}, threads),
                  std::vector<kt_error>(models.size(), KT_OK));
        for (size_t k = 0; k < models.size(); k++) {
            const Solver alone(models[k].lp);
            ASSERT_EQ(alone.solve(), models[k].status);
            ASSERT_EQ(kt_get_status(solvers[k]), models[k].status);
            const kt_vector which = models[k].status == KT_INFEASIBLE ? KT_DUAL_RAY : KT_PRIMAL;
            EXPECT_EQ(solvers[k].get(which), alone.get(which));
        }
    }
}

TEST(Batch, ABadEntrySpoilsNoOther)
{
    const Generated known = with_optimum(1, {20, 30});
    const Solver good(known.lp);
    const Solver empty;
    const Solver stopped(known.lp);
    Solver conflicting(known.lp);
    conflicting.set("mu", "1").set("partition", "on");
    kt_interrupt(stopped);
    const std::vector<kt_error> expected{KT_ERROR_UNAVAILABLE, KT_ERROR_ARGUMENT, KT_OK,
                                         KT_ERROR_OPTION,      KT_ERROR_ARGUMENT, KT_OK};
    EXPECT_EQ(solve_together({empty, nullptr, good, conflicting, good, stopped}, 3, expected[0]),
              expected);
    EXPECT_NEAR(kt_get_objective(good), known.objective, 1e-5);
    EXPECT_EQ(kt_get_status(stopped), KT_INTERRUPTED);
    EXPECT_CONTAINS(empty.message(), "no model");
    EXPECT_CONTAINS(good.message(), "more than once");
    solve_together({stopped, good}, 2);
    EXPECT_EQ(kt_get_status(stopped), KT_OPTIMAL);
}

TEST(Batch, BadArgumentsSolveNothing)
{
    const Solver solver(with_optimum(1, {5, 8}).lp);
    kt_solver *const one = solver;
    kt_error error = KT_OK;
    EXPECT_EQ(kt_solve_batch(nullptr, 0, 0, nullptr), KT_OK);
    EXPECT_EQ(kt_solve_batch(nullptr, 1, 0, &error), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_solve_batch(&one, 1, 0, nullptr), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_solve_batch(&one, -1, 0, &error), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_solve_batch(&one, 1, -1, &error), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
}

// Neither solve gets past its start until the other has reached its own.
TEST(Batch, SolvesRunAtOnceOnAThreadEach)
{
    const auto meet = [](void *data, const kt_progress *) {
        auto &arrived = *static_cast<std::atomic<int> *>(data);
        for (arrived++; arrived < 2;) std::this_thread::yield();
        return 0;
    };
    const Lp lp = with_optimum(1, {20, 30}).lp;
    Solver one(lp);
    const Solver other(lp);
    one.set("threads", "3");
    std::atomic<int> arrived{0};
    kt_set_progress_callback(one, meet, &arrived);
    kt_set_progress_callback(other, meet, &arrived);
    solve_together({one, other}, 2);
    EXPECT_GT(arrived, 2);
    EXPECT_EQ(one.statistic("threads"), 1);
    EXPECT_EQ(one.solve(), KT_OPTIMAL);
    EXPECT_EQ(one.statistic("threads"), 3);
}

} // namespace
