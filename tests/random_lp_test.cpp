// Seeded random models whose status is known by construction, through every form on every platform.
#include "support/check.hpp"
#include "support/generate.hpp"
#include "support/platform.hpp"

namespace
{

class RandomLp : public OnPlatform
{
protected:
    template <typename Check> static void for_each_seed(Check check)
    {
        const unsigned seeds = GetParam().plugin ? 30 : 150; // emulation is slow
        for (unsigned seed = 0; seed < seeds; seed++) {
            SCOPED_TRACE("seed " + std::to_string(seed));
            Random random(seed);
            const int reach = seed % 3 ? 60 : 6;
            const Shape shape{1 + random.below(reach), 1 + random.below(reach),
                              1 + random.below(5)};
            check(seed, shape,
                  [&](const Lp &lp) { return seed % 2 ? in_other_units(lp, seed, 3) : lp; });
        }
    }
};

TEST_P(RandomLp, FindsTheKnownOptimum)
{
    for_each_seed([](unsigned seed, Shape shape, auto disguise) {
        const Generated known = with_optimum(seed, shape);
        const Lp lp = disguise(known.lp);
        expect_optimal(lp, Solver(lp), known.objective);
    });
}

TEST_P(RandomLp, FindsAFarkasRay)
{
    for_each_seed([](unsigned seed, Shape shape, auto disguise) {
        const Lp lp = disguise(with_farkas_ray(seed, shape));
        expect_infeasible(lp, Solver(lp));
    });
}

TEST_P(RandomLp, FindsAPointAndAnImprovingRay)
{
    for_each_seed([](unsigned seed, Shape shape, auto disguise) {
        const Lp lp = disguise(with_improving_ray(seed, shape));
        expect_unbounded(lp, Solver(lp));
    });
}

TEST_P(RandomLp, SolvesALargerModelWithDenseRowsAndColumns)
{
    const Generated known = with_optimum(1, {700, 1400, 3, 4, 4});
    expect_optimal(known.lp, Solver(known.lp), known.objective);
}

RUN_ON(RandomLp, and_presolved(with_forms(everywhere, {"auto", "rows", "columns", "whole"})));

} // namespace
