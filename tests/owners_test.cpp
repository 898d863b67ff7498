// How a problem is divided among ranks.
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

extern "C" {
#include "workers/owners.h"
}

namespace
{

// A staircase whose rows and columns are shuffled, so that only its graph shows the stages.
TEST(Owners, AreBalancedAndLeaveFewEntriesRemote)
{
    constexpr int length = 20000;
    constexpr int ranks = 5;
    Lp chain;
    for (int j = 0; j <= length; j++) chain.column(1);
    for (int i = 0; i < length; i++) {
        chain.row(1, {}, inf);
        chain.entries.push_back({i, i, 1});
        chain.entries.push_back({i, i + 1, 2});
    }
    const Solver solver(permuted(chain, 1));
    kt_context context;
    kt_context_init(&context);
    kt_presolved presolved;
    ASSERT_EQ(kt_presolve_model(&presolved, &model_of(solver), {KT_NO_PRESOLVE, 1e-8}, &context),
              KT_OK);
    const kt_problem &problem = presolved.problem;
    std::vector<kt_index> owner(problem.variables);
    ASSERT_EQ(kt_choose_owners(&problem, ranks, owner.data(), &context), KT_OK);
    std::vector<int> owned(2UL * ranks);
    int remote = 0;
    const kt_sparse &a = problem.off_diagonal;
    for (kt_index k = 0; k < problem.variables; k++) {
        owned.at(2 * owner[k] + (k < problem.columns))++;
        for (kt_count p = a.start[k]; p < a.start[k + 1]; p++)
            remote += owner[a.index[p]] != owner[k];
    }
    kt_presolved_free(&presolved);
    for (const int count : owned) EXPECT_NEAR(count, 1.0 * length / ranks, 0.1 * length / ranks);
    EXPECT_LE(remote, 100);
}

} // namespace
