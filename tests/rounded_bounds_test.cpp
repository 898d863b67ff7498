// Bounds that cross, and empty rows that miss their bounds, by a rounding error.
#include "support/reading.hpp"

namespace
{

// Minimise x + 2 y, with x + y >= 1.
Lp with_bounds_on_x(double lower, double upper)
{
    return Lp().column(1, lower, upper).column(2).row(1, {1, 1}, inf);
}

void expect_rounded_optimum(const Lp &lp, double objective, const char *warning)
{
    for (const char *method : {"hsd", "pdhg", "simplex"}) {
        for (const char *presolve : {"on", "off"}) {
            Solver solver(lp);
            const Log log(solver);
            ASSERT_EQ(solver.set("method", method).set("presolve", presolve).solve(), KT_OPTIMAL);
            EXPECT_NEAR(kt_get_objective(solver), objective, 1e-7 * (1 + objective));
            EXPECT_CONTAINS(log.warnings, warning);

            const Folder folder;
            kt_verification result{};
            ASSERT_EQ(kt_write_json(solver, folder.path("a").c_str()), KT_OK);
            ASSERT_EQ(kt_verify(solver, folder.path("a").c_str(), 1e-8, &result), KT_OK);
            EXPECT_TRUE(result.holds);
        }
    }
}

TEST(RoundedBounds, ThoseThatCrossMeet)
{
    const char *const of_column =
        "bounds that cross by a rounding error are taken to meet (column 'C0')";
    expect_rounded_optimum(with_bounds_on_x(0.1 + 0.2, 0.3), 1.7, of_column);
    expect_rounded_optimum(with_bounds_on_x(1000.1 - 1000, 0.1), 1.9, of_column);
    expect_rounded_optimum(with_bounds_on_x(0, 3000.3 - 1000.1 - 2000.2 - 1e-12), 2, of_column);
    expect_rounded_optimum(with_bounds_on_x(std::nextafter(1e9, inf), 1e9), 1e9, of_column);
    expect_rounded_optimum(with_bounds_on_x(0, 9).row(0.1 + 0.2, {0, 1}, 0.3), 1.3, "(row 'R1')");
}

TEST(RoundedBounds, AnEmptyRowHolds)
{
    const char *const warning = "an empty row that misses its bound by a rounding error";
    for (const double miss :
         {0.1 + 0.2 - 0.3, 0.3 - 0.2 - 0.1, 1e6 + 0.1 + 0.2 - 1000000.3, 2e-9}) {
        expect_rounded_optimum(with_bounds_on_x(0, 9).row(miss, {0, 0}, miss), 1, warning);
        expect_rounded_optimum(with_bounds_on_x(0, 9).row(-inf, {0, 0}, -std::abs(miss)), 1,
                               warning);
    }
}

TEST(RoundedBounds, MoreThanRoundingIsInfeasible)
{
    for (const Lp &lp : {with_bounds_on_x(1 + 1e-9, 1), with_bounds_on_x(2e-12, 1e-12),
                         with_bounds_on_x(1e12 + 1, 1e12), with_bounds_on_x(0, -1e-8),
                         with_bounds_on_x(0, 9).row(1e-8, {0, 0}, inf)})
        EXPECT_EQ(Solver(lp).solve(), KT_INFEASIBLE);
    EXPECT_EQ(Solver(with_bounds_on_x(0, -1e-11)).set("tolerance", "1e-12").solve(), KT_INFEASIBLE);
}

TEST(RoundedBounds, TheModelStaysAsItWasGivenThroughChanges)
{
    Solver solver(with_bounds_on_x(0, 0.3));
    solver.set("crossover", "on").solve();
    const double lower = 0.1 + 0.2;
    ASSERT_EQ(kt_change_column_bounds(solver, 1, nullptr, &lower, nullptr), KT_OK);
    for (int again = 0; again < 2; again++) ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(model_of(solver).column.lower[0], lower);

    double low = 0;
    double high = 0;
    ASSERT_EQ(kt_get_cost_ranges(solver, 1, nullptr, &low, &high), KT_OK);
    EXPECT_EQ(Vector({low, high}), Vector({-inf, inf}));
}

TEST(RoundedBounds, VerifyTakesThemForNoProofOfInfeasibility)
{
    const Folder folder;
    const std::string claim = folder.write("a", R"({"status": "infeasible"})");
    for (const double lower : {0.1 + 0.2, 0.3001}) {
        kt_verification result{};
        ASSERT_EQ(kt_verify(Solver(with_bounds_on_x(lower, 0.3)), claim.c_str(), 0, &result),
                  KT_OK);
        EXPECT_EQ(result.holds, lower == 0.3001);
    }
}

TEST(RoundedBounds, TheyAreNotTakenForTheConflict)
{
    Solver solver(with_bounds_on_x(0.1 + 0.2, 0.3).row(-inf, {0, 1}, 0.5));
    const Log log(solver);
    kt_iis_result iis{};
    ASSERT_EQ(kt_find_iis(solver, nullptr, nullptr, &iis), KT_OK);
    EXPECT_EQ(iis.members, 3);

    const Folder folder;
    kt_verification result{};
    ASSERT_EQ(solver.solve(), KT_INFEASIBLE);
    ASSERT_EQ(kt_write_json(solver, folder.path("a").c_str()), KT_OK);
    ASSERT_EQ(kt_verify(solver, folder.path("a").c_str(), 0, &result), KT_OK);
    EXPECT_TRUE(result.holds);
    EXPECT_FALSE(contains(log.info, "must be at least"));
}

} // namespace
