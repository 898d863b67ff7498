// On models that strain double precision a solve may stall, but must never be wrong.
#include "support/files.hpp"
#include "support/ill_conditioned.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace
{

using IllConditioned = testing::TestWithParam<Family>;

void expect_verified(const Solver &solver, const Folder &folder)
{
    const std::string path = folder.path("solution.json");
    ASSERT_EQ(kt_write_json(solver, path.c_str()), KT_OK);
    for (const double tolerance : {1e-8, 0.0}) { // that of the solve, and the default
        kt_verification result{};
        ASSERT_EQ(kt_verify(solver, path.c_str(), tolerance, &result), KT_OK) << solver.message();
        EXPECT_TRUE(result.holds) << "at " << tolerance;
    }
}

TEST_P(IllConditioned, EveryCertifiedStatusIsRightAndVerifies)
{
    const Folder folder;
    const unsigned seeds = 120;
    unsigned certified = 0;
    for (unsigned seed = 0; seed < seeds; seed++) {
        const Decided known = GetParam().model(seed);
        for (const char *presolve : {"on", "off"}) {
            SCOPED_TRACE(testing::Message() << "seed " << seed << ", presolve " << presolve);
            Solver solver(known.lp);
            const kt_status status = solver.set("presolve", presolve).solve();
            if (status == KT_STALLED) continue;
            certified++;
            EXPECT_EQ(status, known.status);
            if (status == KT_OPTIMAL && known.status == KT_OPTIMAL)
                EXPECT_NEAR(kt_get_objective(solver), known.objective,
                            1e-6 * (1 + std::abs(known.objective)));
            expect_verified(solver, folder);
        }
    }
    EXPECT_GE(certified, 1.5 * seeds) << "more than a quarter of the solves stall";
}

INSTANTIATE_TEST_SUITE_P(Families, IllConditioned, testing::ValuesIn(ill_conditioned_families()),
                         [](const auto &info) { return std::string(info.param.name); });

} // namespace
