// The guarantees of the short-step and the long-step method, as docs/choosing-a-method.md states
// them.
#include "support/generate.hpp"
#include "support/platform.hpp"
#include "support/walk.hpp"

#include <algorithm>

namespace
{

using Theorem = OnPlatform;

// Worked out from the vectors, with none of the library's measures.
struct Products {
    explicit Products(const Walk &walk)
    {
        const Vector s = walk.s();
        const Vector z = walk.z();
        pairs = static_cast<double>(s.size());
        mu = dot(s, z) / pairs;
        for (size_t k = 0; k < s.size(); k++) {
            deviation = std::hypot(deviation, s[k] * z[k] / mu - 1);
            least = std::min(least, s[k] > 0 ? s[k] * z[k] / mu : 0);
        }
    }

    double pairs;
    double mu;
    double deviation = 0; // these two are over mu
    double least = inf;
};

// Rounding is far below the quantities compared until mu is this small.
constexpr double last_mu = 1e-7;

double least_long_step(double sigma, double gamma, double pairs)
{
    return std::pow(2, 1.5) * sigma * gamma * (1 - gamma) / ((1 + gamma) * pairs);
}

void walk_in_short_steps(Walk &walk)
{
    const double sigma = 1 - walk.settings.delta / std::sqrt(Products(walk).pairs);
    for (int k = 1; std::pow(sigma, k) > last_mu; k++) {
        ASSERT_EQ(walk.step(kt_short_step).alpha, 1) << "iteration " << k;
        const Products now(walk);
        ASSERT_GT(now.least, 0) << "iteration " << k;
        ASSERT_LE(now.deviation, walk.settings.theta) << "iteration " << k;
        ASSERT_NEAR(now.mu / std::pow(sigma, k), 1, 1e-4) << "iteration " << k;
        ASSERT_NEAR(walk.embedding.measures.deviation / now.mu, now.deviation, 1e-6);
    }
}

TEST_P(Theorem, ShortStepsStayInTheirNeighbourhoodAndShrinkMuBySigma)
{
    for (int seed = 0; seed < 6; seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Walk walk(of_any_status(seed, {15, 25}).lp);
        if (seed >= 3) walk.settings.theta = walk.settings.delta = 0.2;
        walk_in_short_steps(walk);
    }
}

void walk_in_long_steps(Walk &walk)
{
    const kt_step_settings &settings = walk.settings;
    for (int k = 1; walk.embedding.measures.mu > last_mu; k++) {
        SCOPED_TRACE("iteration " + std::to_string(k));
        const kt_step taken = walk.step(kt_long_step);
        const Products now(walk);
        ASSERT_GE(taken.sigma, settings.sigma_min);
        ASSERT_LE(taken.sigma, settings.sigma_max);
        ASSERT_GE(now.least, settings.gamma);
        ASSERT_GE(taken.alpha, least_long_step(taken.sigma, settings.gamma, now.pairs));
        if (taken.alpha < 1) ASSERT_NEAR(now.least / settings.gamma, 1, 1e-3) << "not the longest";
        ASSERT_NEAR(walk.embedding.measures.least_product / now.mu, now.least, 1e-9);
    }
}

TEST_P(Theorem, LongStepsEndOnTheEdgeOfTheirNeighbourhoodAndAreNeverShort)
{
    for (int seed = 0; seed < 18; seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Walk walk(of_any_status(seed, {20 + seed, 40}).lp);
        if (seed >= 6) walk.settings.gamma = seed >= 12 ? 0.9 : 0.3;
        if (seed % 2) walk.settings.sigma_min = walk.settings.sigma_max = 0.1;
        walk_in_long_steps(walk);
    }
}

TEST_P(Theorem, AWholeShortStepSolveReportsItsGuaranteeFromAColdOrAWarmStart)
{
    const Lp lp = with_optimum(3, {20, 30}).lp;
    Solver solver(lp);
    solver.set("method", "short-step");
    for (const double change : {0.01, 0.0}) {
        const auto seen = iterates_of(solver, KT_OPTIMAL);
        const double sigma = 1 - 0.4 / std::sqrt(seen[0].pairs);
        EXPECT_EQ(seen[0].mu == 1, change != 0);
        for (const kt_progress &p : seen) {
            ASSERT_LE(p.centrality, 0.4) << "iteration " << p.iteration;
            ASSERT_NEAR(p.mu / (std::pow(sigma, p.iteration) * seen[0].mu), 1, 1e-2);
        }
        const double cost = lp.cost[0] + change;
        ASSERT_EQ(kt_change_costs(solver, 1, nullptr, &cost), KT_OK);
    }
}

TEST_P(Theorem, AWholeLongStepSolveReportsItsGuarantee)
{
    Solver solver(with_optimum(3, {60, 90}).lp);
    solver.set("method", "long-step").set("gamma", "0.1");
    for (const kt_progress &p : iterates_of(solver, KT_OPTIMAL)) {
        EXPECT_GE(p.least_product, 0.1) << "iteration " << p.iteration;
        EXPECT_GE(p.step, least_long_step(p.sigma, 0.1, p.pairs)) << "iteration " << p.iteration;
    }
}

RUN_ON(Theorem, everywhere);

} // namespace
