// The check must refuse what is no certificate, and name the rule that it breaks.
#include "support/internal.hpp"

#include <gtest/gtest.h>

namespace
{

struct Check {
    explicit Check(const Lp &lp) : solver(lp)
    {
        kt_solution_init(&candidate, &model_of(solver));
        check = kt_check_new(&candidate.pool, &model_of(solver), 1e-8, 1);
    }
    ~Check() { kt_solution_free(&candidate); }
    Check(const Check &) = delete;
    Check &operator=(const Check &) = delete;

    kt_check_result of(kt_certificate certificate, const Vector &first)
    {
        std::copy(first.begin(), first.end(), candidate.vector[kt_first_vector(certificate)]);
        if (certificate == KT_OPTIMAL_PAIR) kt_set_reduced_costs(&check, certificate, &candidate);
        return kt_check_certificate(&check, certificate, &candidate);
    }
    kt_check_result pair(const Vector &x, const Vector &y)
    {
        std::copy(y.begin(), y.end(), candidate.vector[KT_ROW_DUAL]);
        return of(KT_OPTIMAL_PAIR, x);
    }
    double farkas(const Vector &y) { return of(KT_FARKAS_RAY, y).errors.ray; }
    double improving(const Vector &d) { return of(KT_IMPROVING_RAY, d).errors.ray; }

    Solver solver;
    kt_solution candidate{};
    kt_check check{};
};

TEST(Certificate, EachErrorOfAPairShowsInItsOwnPlace)
{
    Check check(Lp().column(1).column(2).row(3, {1, 1}, inf));
    EXPECT_EQ(kt_point_error(check.pair({3, 0}, {1}).errors), 0);
    EXPECT_DOUBLE_EQ(check.pair({2, 0}, {1}).errors.primal, 1.0 / 3);
    EXPECT_DOUBLE_EQ(check.pair({4, -1}, {1}).errors.primal, 1.0 / 2);
    EXPECT_DOUBLE_EQ(check.pair({3, 0}, {2}).errors.dual, 1.0 / 4);
    EXPECT_DOUBLE_EQ(check.pair({3, 0}, {-1}).errors.dual, 1);
    EXPECT_DOUBLE_EQ(check.pair({0, 3}, {1}).errors.gap, 3.0 / 7);
    EXPECT_EQ(check.pair({2, 0}, {1}).defect, KT_PRIMAL_ERROR);
    EXPECT_EQ(check.pair({3, 0}, {2}).defect, KT_DUAL_ERROR);
    EXPECT_EQ(check.pair({0, 3}, {1}).defect, KT_GAP_ERROR);
    EXPECT_EQ(check.pair({3, 0}, {1}).defect, KT_NO_DEFECT) << "whatever came before";
}

TEST(Certificate, AHugeRowDoesNotHideASmallOne)
{
    Check check(Lp().column(0).column(0).row(1e12, {1, 0}, 1e12).row(1e-9, {0, 1e-9}, inf));
    EXPECT_DOUBLE_EQ(check.pair({1e12, 0}, {0, 0}).errors.primal, 1);
}

TEST(Certificate, NanNeverPasses)
{
    Check check(Lp().column(1).row(3, {1}, inf));
    EXPECT_EQ(check.pair({NAN}, {1}).errors.primal, inf);
    EXPECT_EQ(check.pair({3}, {NAN}).errors.dual, inf);
    EXPECT_EQ(check.farkas({NAN}), inf);
    EXPECT_EQ(check.improving({NAN}), inf);
    EXPECT_EQ(check.pair({3}, {NAN}).defect, KT_DUAL_ERROR);
}

// ---- Wrong optima whose relative errors are all within the tolerance ----

void expect_refused(const kt_check_result &result, kt_defect defect)
{
    EXPECT_LE(kt_point_error(result.errors), 1e-8);
    EXPECT_EQ(result.defect, defect) << kt_defect_text(result.defect);
}

// p - q cannot be both 1 and 2, so the least error is 1.
TEST(Certificate, TermsThatThePointInflatesExcuseNothing)
{
    Check check(Lp().column(0).column(0).column(1).row(1, {1, -1}, 1).row(2, {1, -1, 1}, 2));
    expect_refused(check.pair({4e15 + 1, 4e15, 0}, {0, 0}), KT_PRIMAL_CANCELLATION);
    EXPECT_EQ(check.of(KT_FEASIBLE_POINT, {4e15 + 1, 4e15, 0}).defect, KT_PRIMAL_CANCELLATION);
    EXPECT_EQ(check.pair({4e15 + 1, 4e15, 1}, {-1, 1}).defect, KT_NO_DEFECT);
}

TEST(Certificate, NorDoDualsThatCancelHoweverLarge)
{
    Check check(Lp().column(-1).column(0).row(0, {1, -1}, 0).row(0, {1, -1}, 0));
    for (const double y : {1e9, 1e15, 1e30})
        expect_refused(check.pair({0, 0}, {y, -y}), KT_DUAL_CANCELLATION);
}

// The violation is within the rounding of the row's own bound, but it is the whole optimum.
TEST(Certificate, AViolationMayNotStandInForACost)
{
    const double demand = 1e12 + 1.0 / 1024;
    Check check(Lp().column(0, 0, 1e12).column(1).row(demand, {1, 1}, inf));
    expect_refused(check.pair({1e12, 0}, {0}), KT_OBJECTIVE_BY_VIOLATION);
    EXPECT_TRUE(check.of(KT_FEASIBLE_POINT, {1e12, 0}).is_feasible_by_rounding);
}

// The line through (T, 0) and (T + 1, 1) misses by nothing, but its level is -T.
TEST(Certificate, ADualResidualCountsOverTheDistanceThatItsColumnMayGo)
{
    const double t = 1 << 30;
    Lp lp = Lp().column(0, -inf).column(0, -inf).column(1);
    Check check(lp.row(-inf, {1, t, -1}, 0).row(1, {1, t + 1, 1}, inf));
    const double below = (t + 1) / (2 * t + 1);
    expect_refused(check.pair({0.5, 0, 0.5}, {-below, 1 - below}), KT_OBJECTIVE_BY_DUAL_RESIDUAL);

    Check far(Lp().column(1 - 1e-9, 0, 1e6).column(-1, -inf).row(0, {1, -1}, 0));
    for (const double y : {1.0, 1 - 1e-9})
        expect_refused(far.pair({0, 0}, {y}), KT_OBJECTIVE_BY_DUAL_RESIDUAL);
}

// The first two columns can rise together until the second row is tight, and gain 1e-10 a unit.
TEST(Certificate, ThatDistanceIsAsLongIfARowStatesTheBound)
{
    const auto defect = [](double entry) {
        Lp lp = Lp().column(1 - 1e-10).column(-1, -inf).row(0, {1, -1}, 0).row(-inf, {entry}, 1000);
        return Check(lp).pair({0, 0}, {1, 0}).defect;
    };
    EXPECT_EQ(defect(1), KT_NO_DEFECT);
    EXPECT_EQ(defect(1e-3), KT_OBJECTIVE_BY_DUAL_RESIDUAL);
}

// The first column's entry of 2^-24 suggests a long step, which only the second row can rule out.
TEST(Certificate, ThatDistanceEndsAtABoundThatARowImplies)
{
    const auto defect = [](double sign, double lower, double upper) {
        Lp lp = Lp().column((1 - 1e-10) * sign, sign > 0 ? 0 : -inf, sign > 0 ? inf : 0);
        lp.column(0, -inf).column(0).column(-1, -inf);
        lp.row(0, {std::ldexp(1, -24), -1}, 0).row(lower, {sign, 0, 1}, upper);
        return Check(lp.row(0, {sign, 0, 0, -1}, 0)).pair({0, 0, 1, 0}, {0, 0, 1}).defect;
    };
    for (const double sign : {1, -1}) {
        EXPECT_EQ(defect(sign, -inf, 1), KT_NO_DEFECT);
        EXPECT_EQ(defect(sign, -inf, 1e6), KT_OBJECTIVE_BY_DUAL_RESIDUAL);
        EXPECT_EQ(defect(sign, 1, inf), KT_OBJECTIVE_BY_DUAL_RESIDUAL);
    }
}

// The objective is exactly 0, but a reader who rounds its products gets about 1e-4.
TEST(Certificate, AnObjectiveMustSurvivePlainArithmetic)
{
    const double x = 1e12 + 1.0 / 8192;
    Check check(Lp().column(3, x, x).column(-1, x, x).column(-2, x, x));
    expect_refused(check.pair({x, x, x}, {}), KT_OBJECTIVE_BY_ROUNDING);
}

// ---- Rays ----

TEST(Certificate, FarkasRays)
{
    Check check(Lp().column(0).row(2, {1}, inf).row(-inf, {1}, 1));
    EXPECT_EQ(check.farkas({1, -1}), 0);
    EXPECT_EQ(check.farkas({1e-30, -1e-30}), 0) << "has any scale";
    EXPECT_EQ(check.farkas({1, -2}), inf) << "gains nothing";
    EXPECT_GT(check.farkas({1, -0.9}), 0.05) << "needs an infinite bound";
    EXPECT_EQ(check.of(KT_FARKAS_RAY, {1, -1 + 1e-9}).defect, KT_NEAR_RAY);
}

TEST(Certificate, ARayMustHoldInEachColumnsOwnTerms)
{
    Check check(Lp().column(0, 1, inf).column(0).row(-inf, {1, -1e-12}, 0));
    EXPECT_EQ(check.farkas({-1}), 1) << "feasible at (1, 1e12)";
}

TEST(Certificate, AGainWithinRoundingIsNone)
{
    Check check(Lp().column(0).row(0.1 + 0.2, {1}, inf).row(-inf, {1}, 0.3));
    EXPECT_EQ(check.farkas({1, -1}), inf);
}

TEST(Certificate, ImprovingRays)
{
    Check check(Lp().column(-1).column(0).row(-inf, {1, -1}, 5));
    EXPECT_EQ(check.improving({2, 2}), 0);
    EXPECT_EQ(check.improving({0, 1}), inf) << "gains nothing";
    EXPECT_DOUBLE_EQ(check.improving({2, 1}), 0.5) << "runs into the row";
}

} // namespace
