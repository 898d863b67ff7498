// The identities of the self-dual embedding, as docs/internals/method.md states them.
#include "support/generate.hpp"
#include "support/walk.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace
{

// The parameter picks a model.
class Method : public testing::TestWithParam<int>, protected Walk
{
protected:
    static constexpr int iterations = 3; // while rounding is far below the quantities compared

    Method() : Walk(of_any_status(GetParam(), {20, 30}).lp) {}

    Vector ds() const
    {
        const auto of_pair = [&](kt_variable v, int side) {
            return kt_changes_of(&embedding.it, &newton.direction, v).ds[side];
        };
        return pairs(of_pair, newton.direction.dkappa.dual);
    }
    Vector dz() const
    {
        return pairs(newton.direction.dz, newton.direction.rho.primal * embedding.it.tau);
    }

    // r_z, r_tau, r_x and r_y.
    Vector residuals() const
    {
        Vector all = bound_residuals();
        const Vector own = own_residuals();
        all.insert(all.end(), own.begin(), own.end());
        return all;
    }

    void aim(kt_target goal) { ASSERT_EQ(kt_newton_direction(&newton, goal, 1e-12), KT_OK); }
};

TEST_P(Method, ColdStartIsExactlyCentral)
{
    ASSERT_EQ(kt_cold_start(&embedding), KT_OK);
    ASSERT_EQ(kt_embedding_measure(&embedding), KT_OK);
    const Vector slack = s();
    const Vector dual = z();
    for (size_t k = 0; k < slack.size(); k++) EXPECT_DOUBLE_EQ(slack[k] * dual[k], 1);
    EXPECT_EQ(embedding.pairs, slack.size());
    EXPECT_DOUBLE_EQ(embedding.measures.mu, 1);
}

TEST_P(Method, SkewSymmetryTiesTheResidualsToMu)
{
    for (int k = 0; k < iterations; k++, step()) {
        const kt_iterate &it = embedding.it;
        const double weighted =
            dot(bound_residuals(), z()) + dot(own_residuals(), bench.download(it.point));
        EXPECT_NEAR(weighted, embedding.pairs * embedding.measures.mu, 1e-10);
    }
}

TEST_P(Method, DirectionsAreOrthogonal)
{
    for (int k = 0; k < iterations; k++, step()) {
        const double mu = embedding.measures.mu;
        ASSERT_EQ(kt_newton_factor(&newton), KT_OK);
        aim({1, 0, 0});
        EXPECT_NEAR(dot(ds(), dz()), 0, 1e-8 * mu) << "affine";
        aim({0.7, 0.3 * mu, 1});
        EXPECT_NEAR(dot(ds(), dz()), 0, 1e-8 * mu) << "combined";
    }
}

TEST_P(Method, CombinedDirectionHasMehrotrasTerm)
{
    step();
    ASSERT_EQ(kt_newton_factor(&newton), KT_OK);
    aim({1, 0, 0});
    const Vector affine_ds = ds();
    const Vector affine_dz = dz();
    const double centre = 0.25 * embedding.measures.mu;
    aim({0.75, centre, 1});
    for (size_t k = 0; k < affine_ds.size(); k++)
        EXPECT_NEAR(s()[k] * dz()[k] + z()[k] * ds()[k],
                    centre - s()[k] * z()[k] - affine_ds[k] * affine_dz[k], 1e-11);
}

TEST_P(Method, MuAndEveryResidualShrinkAlike)
{
    for (kt_step_rule *rule :
         {kt_mehrotra_step, kt_plain_step, kt_long_step, kt_short_step, kt_mehrotra_step}) {
        const double mu = embedding.measures.mu;
        Vector expected = residuals();
        const kt_step taken = step(rule);
        const double factor = 1 - taken.alpha * (1 - taken.sigma);
        for (double &residual : expected) residual *= factor;
        EXPECT_LT(factor, 1);
        EXPECT_NEAR(embedding.measures.mu, factor * mu, 1e-6 * mu);
        expect_near(residuals(), expected, 1e-4 * mu); // the step is refined only as far as needed
    }
}

TEST_P(Method, ThePlainStepFollowsItsOptionsAndHasNoSecondOrderTerm)
{
    step();
    ASSERT_EQ(kt_newton_factor(&newton), KT_OK);
    aim({1, 0, 0});
    const double sigma = std::pow(1 - std::min(1.0, kt_shorter(newton.max_step)), 2);
    const double centre = sigma * embedding.measures.mu;
    const Vector slack = s();
    const Vector dual = z();
    settings.sigma_exponent = 2;
    settings.step_factor = 0.5;
    const kt_step taken = step(kt_plain_step);
    EXPECT_NEAR(taken.sigma, sigma, 1e-6);
    EXPECT_DOUBLE_EQ(taken.alpha, std::min(1.0, 0.5 * kt_shorter(newton.max_step)));
    for (size_t k = 0; k < slack.size(); k++) {
        const double change = slack[k] * (z()[k] - dual[k]) + dual[k] * (s()[k] - slack[k]);
        EXPECT_NEAR(change / taken.alpha, centre - slack[k] * dual[k], 1e-6);
    }
}

TEST_P(Method, LongestStepEndsOnTheBoundary)
{
    ASSERT_EQ(kt_newton_factor(&newton), KT_OK);
    aim({1, 0, 0});
    const double longest = kt_shorter(newton.max_step);
    ASSERT_EQ(kt_take_step(&newton, {longest, longest}), KT_OK);
    double least = inf;
    for (const Vector &values : {s(), z()})
        for (const double value : values) least = std::min(least, value);
    EXPECT_NEAR(least, 0, 1e-14);
}

TEST_P(Method, ACorrectorMovesTheProductsAndNotTheResiduals)
{
    step();
    ASSERT_EQ(kt_newton_factor(&newton), KT_OK);
    const double mu = embedding.measures.mu;
    aim({0.5, 0.5 * mu, 0});
    const Vector old_ds = ds();
    const Vector old_dz = dz();
    const kt_corrector_target target{0.45 * mu, 0.55 * mu};
    kt_weight_search search{{1, 0.5, 0.25, 0}, {}};
    const kt_halves old_max_step = newton.max_step;
    ASSERT_EQ(kt_newton_corrector(&newton, target, 1e-12, &search), KT_OK);
    EXPECT_NEAR(search.max_step[3].primal, old_max_step.primal, 1e-12);
    EXPECT_NEAR(search.max_step[3].dual, old_max_step.dual, 1e-12);
    kt_add_corrector(&newton, {0.5, 0.5}, search.max_step[1]);
    // The next corrector's kernel adds this one to the vectors.
    ASSERT_EQ(kt_newton_corrector(&newton, target, 1e-12, &search), KT_OK);
    for (size_t k = 0; k < old_ds.size(); k++) {
        // The rise is twice the r for which (p + r / 2) (q + r / 2) = least s z.
        const double p = (s()[k] + old_ds[k]) * z()[k];
        const double q = (z()[k] + old_dz[k]) * s()[k];
        const double product = p * q / (s()[k] * z()[k]);
        const double fall = std::clamp(target.greatest - product, -target.greatest, 0.0);
        const double t = 2 * (s()[k] * (dz()[k] - old_dz[k]) + z()[k] * (ds()[k] - old_ds[k]));
        const double half = (t - fall) / 4;
        if (p > 0 && product >= target.least)
            EXPECT_NEAR(t, fall, 1e-10);
        else
            EXPECT_NEAR((p + half) * (q + half), target.least * s()[k] * z()[k], 1e-10);
    }

    Vector expected = residuals();
    const double alpha = std::min(1.0, kt_shorter(newton.max_step) / 2);
    for (double &residual : expected) residual *= 1 - 0.5 * alpha;
    ASSERT_EQ(kt_take_step(&newton, {alpha, alpha}), KT_OK);
    ASSERT_EQ(kt_embedding_measure(&embedding), KT_OK);
    expect_near(residuals(), expected, 1e-8);
}

TEST_P(Method, EachHalfTakesItsOwnWeightOfACorrectorAndKeepsItsEquations)
{
    ASSERT_EQ(kt_newton_factor(&newton), KT_OK);
    aim({1, 0.1, 0});
    kt_weight_search search{{1, 0.5, 0.25, 0.1}, {}};
    ASSERT_EQ(kt_newton_corrector(&newton, {0.2, 0.3}, 1e-12, &search), KT_OK);
    const kt_halves longest{search.max_step[1].primal, search.max_step[3].dual};
    kt_add_corrector(&newton, {0.5, 0.1}, longest);
    const kt_halves lengths{std::min(0.9, 0.999 * longest.primal),
                            std::min(0.9, 0.999 * longest.dual)};
    const kt_halves rho = newton.direction.rho;
    const double primal = (1 - lengths.primal) / (1 + lengths.primal * rho.primal);
    const double dual = (1 - lengths.dual) / (1 + lengths.dual * rho.dual);
    Vector own = own_residuals(); // over tau, which starts at 1
    Vector of_bounds = bound_residuals();
    ASSERT_EQ(kt_take_step(&newton, lengths), KT_OK);
    ASSERT_EQ(kt_embedding_measure(&embedding), KT_OK);
    for (const Vector &values : {s(), z()})
        EXPECT_GT(*std::min_element(values.begin(), values.end()), 0);
    for (kt_index k = 0; k < bench.problem.variables; k++)
        own[k] *= (k < bench.problem.columns ? dual : primal) * embedding.it.tau;
    for (double &residual : of_bounds) residual *= primal * embedding.it.tau;
    of_bounds.back() = embedding.measures.tau_residual;
    expect_near(own_residuals(), own, 1e-8);
    expect_near(bound_residuals(), of_bounds, 1e-8);
}

TEST_P(Method, StepsOfTwoLengthsShrinkEachHalfsResidualsByItsOwn)
{
    ASSERT_EQ(kt_newton_factor(&newton), KT_OK);
    aim({1, 0.1, 0});
    const kt_halves lengths{std::min(0.9, newton.max_step.primal / 2),
                            std::min(0.2, newton.max_step.dual / 5)};
    Vector expected = own_residuals(); // over tau, which starts at 1
    for (kt_index k = 0; k < bench.problem.variables; k++) {
        const double length = k < bench.problem.columns ? lengths.dual : lengths.primal;
        expected[k] *= (1 - length) / (1 + length * newton.direction.rho.primal);
    }
    ASSERT_EQ(kt_take_step(&newton, lengths), KT_OK);
    ASSERT_EQ(kt_embedding_measure(&embedding), KT_OK);
    for (double &residual : expected) residual *= embedding.it.tau;
    expect_near(own_residuals(), expected, 1e-8);
}

TEST(Correctors, SaveIterationsAndStayWithinTheirNumber)
{
    const Lp lp = with_optimum(1, {200, 400}).lp;
    Solver plain(lp);
    Solver corrected(lp);
    ASSERT_EQ(plain.set("correctors", "0").solve(), KT_OPTIMAL);
    ASSERT_EQ(corrected.set("correctors", "1").solve(), KT_OPTIMAL);
    EXPECT_EQ(plain.statistic("corrector_steps"), 0);
    EXPECT_GT(corrected.statistic("corrector_steps"), 0);
    EXPECT_LE(corrected.statistic("corrector_steps"), corrected.statistic("iterations"));
    EXPECT_LT(corrected.statistic("iterations"), plain.statistic("iterations"));
}

TEST(Correctors, ADearerFactorPaysForMore)
{
    const Bench bench(with_optimum(1, {200, 400}).lp);
    kt_kkt_summary summary = bench.backend.kkt->summary;
    const int few = kt_correctors_that_pay(&summary, &bench.problem);
    summary.flops *= 1000;
    EXPECT_GT(kt_correctors_that_pay(&summary, &bench.problem), few);
}

TEST_P(Method, OmegaDoesNotChangeTheDirection)
{
    step();
    Vector found[2];
    for (const int omega : {0, 1}) {
        // The last digit decides whether the iterate heads for a ray.
        embedding.it.kappa = std::nextafter(embedding.it.tau, omega ? 0 : inf);
        ASSERT_EQ(kt_embedding_measure(&embedding), KT_OK);
        ASSERT_EQ(kt_newton_factor(&newton), KT_OK);
        ASSERT_EQ(newton.vectors.omega, omega);
        aim({0.5, 0.1 * embedding.measures.mu, 0});
        found[omega] = dz();
    }
    expect_near(found[0], found[1], 1e-8);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Method, testing::Range(0, 6));

} // namespace
