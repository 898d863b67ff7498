// Seeded random models whose status is known by construction, through every form.
#include "support/check.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

namespace
{

class RandomLp : public testing::TestWithParam<const char *>
{
protected:
    template <typename Check> static void for_each_seed(Check check)
    {
        for (unsigned seed = 0; seed < 150; seed++) {
            SCOPED_TRACE("seed " + std::to_string(seed));
            Random random(seed);
            const int reach = seed % 3 ? 60 : 6;
            const Shape shape{1 + random.below(reach), 1 + random.below(reach),
                              1 + random.below(5)};
            check(seed, shape,
                  [&](const Lp &lp) { return seed % 2 ? in_other_units(lp, seed, 3) : lp; });
        }
    }

    static Solver solver_for(const Lp &lp)
    {
        Solver solver(lp);
        solver.set("form", GetParam());
        return solver;
    }
};

TEST_P(RandomLp, FindsTheKnownOptimum)
{
    for_each_seed([](unsigned seed, Shape shape, auto disguise) {
        const Generated known = with_optimum(seed, shape);
        const Lp lp = disguise(known.lp);
        expect_optimal(lp, solver_for(lp), known.objective);
    });
}

TEST_P(RandomLp, FindsAFarkasRay)
{
    for_each_seed([](unsigned seed, Shape shape, auto disguise) {
        const Lp lp = disguise(with_farkas_ray(seed, shape));
        expect_infeasible(lp, solver_for(lp));
    });
}

TEST_P(RandomLp, FindsAPointAndAnImprovingRay)
{
    for_each_seed([](unsigned seed, Shape shape, auto disguise) {
        const Lp lp = disguise(with_improving_ray(seed, shape));
        expect_unbounded(lp, solver_for(lp));
    });
}

TEST_P(RandomLp, SolvesALargerModelWithDenseRowsAndColumns)
{
    const Generated known = with_optimum(1, {700, 1400, 3, 4, 4});
    expect_optimal(known.lp, solver_for(known.lp), known.objective);
}

INSTANTIATE_TEST_SUITE_P(Forms, RandomLp, testing::Values("auto", "rows", "columns", "whole"),
                         [](const auto &info) { return info.param; });

} // namespace
