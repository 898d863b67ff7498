// The contract of the KKT seam, which the solver of every platform must meet.
#include "support/generate.hpp"
#include "support/internal.hpp"
#include "support/platform.hpp"

namespace
{

const Shape shapes[] = {{1, 1}, {40, 70}, {70, 40}, {400, 900, 4, 3, 3}};

class Kkt : public OnPlatform
{
protected:
    static constexpr kt_regularisation regularisation{1e-10, 1e-10};

    static std::unique_ptr<Bench> open(const Lp &lp, int threads = 2, bool wide_indices = false)
    {
        return std::make_unique<Bench>(lp, kt_kkt_settings{}, threads, wide_indices);
    }

    static Vector diagonal(const Bench &bench, Random &random, double reach)
    {
        Vector values(bench.problem.variables);
        for (kt_index k = 0; k < bench.problem.variables; k++)
            values[k] = (k < bench.problem.columns ? 1 : -1) * random.decades(reach);
        return values;
    }

    static Vector times_k(const Bench &bench, const Vector &diagonal, const Vector &u)
    {
        Vector product = bench.multiply(u);
        for (size_t k = 0; k < u.size(); k++) product[k] += diagonal[k] * u[k];
        return product;
    }

    static void factor(const Bench &bench, const Vector &diagonal)
    {
        kt_kkt *kkt = bench.backend.kkt;
        ASSERT_EQ(kkt->ops->factor(kkt, bench.new_vector(diagonal), regularisation), KT_OK);
    }

    static std::vector<Vector> solve(const Bench &bench, const std::vector<Vector> &rhs)
    {
        const double *given[KT_KKT_MAX_VECTORS] = {};
        double *solved[KT_KKT_MAX_VECTORS] = {};
        for (size_t v = 0; v < rhs.size(); v++) {
            given[v] = bench.new_vector(rhs[v]);
            solved[v] = bench.new_vector(Vector(rhs[v].size(), NAN));
        }
        kt_kkt *kkt = bench.backend.kkt;
        EXPECT_EQ(kkt->ops->solve(kkt, static_cast<int>(rhs.size()), given, solved), KT_OK);
        std::vector<Vector> solutions;
        for (size_t v = 0; v < rhs.size(); v++) {
            EXPECT_EQ(bench.download(given[v]), rhs[v]) << "the right-hand side must stay";
            solutions.push_back(bench.download(solved[v]));
        }
        return solutions;
    }

    // Solves and refines with the given border, and checks every equation against its own terms.
    static void expect_refined(const Bench &bench, const Vector &diagonal, const Vector &rhs,
                               const Vector &border)
    {
        kt_bordered system;
        ASSERT_EQ(kt_bordered_init(&system, bench.backend.executor, bench.problem.variables,
                                   &bench.context),
                  KT_OK);
        system.kkt = bench.backend.kkt;
        Vector weight(rhs.size());
        for (size_t k = 0; k < rhs.size(); k++) weight[k] = 1 / (1 + std::abs(diagonal[k]));
        bench.upload(system.diagonal, diagonal);
        bench.upload(system.weight, weight);
        bench.upload(system.column, border);
        bench.upload(system.row, border);
        system.corner = 1;
        system.residual = kt_new_vector(bench.backend.executor, KT_VARIABLES);
        system.regularisation = regularisation;

        const kt_bordered_vector given{bench.new_vector(rhs), 1};
        kt_bordered_vector solution{kt_new_vector(bench.backend.executor, KT_VARIABLES), 0};
        ASSERT_EQ(kt_bordered_factor(&system), KT_OK);
        ASSERT_EQ(kt_bordered_begin_solve(&system, given.u, solution.u), KT_OK);
        solution.rho = kt_bordered_rho(&system, given.rho);
        ASSERT_EQ(kt_bordered_end_solve(&system, solution), KT_OK);
        ASSERT_EQ(kt_bordered_refine(&system, given.u, &solution, 1e-12), KT_OK);

        const Vector u = bench.download(solution.u);
        const Vector product = times_k(bench, diagonal, u);
        double last_row = solution.rho;
        for (size_t k = 0; k < u.size(); k++) {
            ASSERT_NEAR(product[k] - solution.rho * border[k], rhs[k], 1e-8 / weight[k]) << k;
            last_row += border[k] * u[k];
        }
        EXPECT_NEAR(last_row, 1, 1e-4);
    }
};

TEST_P(Kkt, SolvesEachNewMatrixWithoutRefinement)
{
    Random random(1);
    for (const Shape &shape : shapes) {
        const auto bench = open(with_optimum(2, shape).lp);
        for (int round = 0; round < 3; round++) {
            const Vector d = diagonal(*bench, random, 1);
            const Vector u = random.vector(bench->problem.variables);
            factor(*bench, d);
            expect_near(solve(*bench, {times_k(*bench, d, u)})[0], u, 1e-7);
        }
    }
}

TEST_P(Kkt, TwoVectorsAtOnceMatchEachAlone)
{
    Random random(2);
    const auto bench = open(with_optimum(3, shapes[3]).lp);
    factor(*bench, diagonal(*bench, random, 1));
    const Vector first = random.vector(bench->problem.variables);
    const Vector second = random.vector(bench->problem.variables);
    const std::vector<Vector> both = solve(*bench, {first, second});
    const double tolerance = GetParam().repeats_bit_for_bit() ? 1e-11 : 1e-7;
    expect_near(both[0], solve(*bench, {first})[0], tolerance);
    expect_near(both[1], solve(*bench, {second})[0], tolerance);
}

TEST_P(Kkt, RefinesToTheToleranceOnBadlyScaledDiagonals)
{
    Random random(3);
    for (const Shape &shape : shapes) {
        const auto bench = open(with_optimum(4, shape).lp);
        for (const double reach : {4, 8}) {
            Vector d = diagonal(*bench, random, reach);
            for (size_t k = 3; k < d.size(); k += 10) d[k] = 0; // free columns and equalities
            const Vector rhs = times_k(*bench, d, random.vector(bench->problem.variables));
            expect_refined(*bench, d, rhs, Vector(d.size()));
        }
    }
}

TEST_P(Kkt, SurvivesDependentEqualities)
{
    Lp lp;
    lp.column(1).column(1).column(1);
    lp.row(1, {1, 1, 0}, 1).row(1, {0, 1, 1}, 1).row(2, {1, 2, 1}, 2);
    const auto bench = open(lp);
    const Vector d = {1e-6, 1, 1e6, 0, 0, 0};
    expect_refined(*bench, d, times_k(*bench, d, {1, 2, 3, 4, 5, 6}), Vector(6));
}

TEST_P(Kkt, TheBorderResolvesContradictoryEqualities)
{
    Lp lp;
    lp.column(1).column(1).row(1, {1, 1}, 1).row(2, {1, 1}, 2);
    expect_refined(*open(lp), {1, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 1, 2});
}

TEST_P(Kkt, RepeatsBitForBitOnAnyNumberOfThreads)
{
    if (!GetParam().repeats_bit_for_bit()) GTEST_SKIP() << "skipped: it does not promise to";
    const Lp lp = with_optimum(5, {900, 1800, 4}).lp;
    std::vector<Vector> solutions;
    for (const int threads : {1, 2, 5}) {
        Random random(4);
        const auto bench = open(lp, threads);
        factor(*bench, diagonal(*bench, random, 6));
        solutions.push_back(solve(*bench, {random.vector(bench->problem.variables)})[0]);
    }
    EXPECT_EQ(solutions[0], solutions[1]);
    EXPECT_EQ(solutions[0], solutions[2]);
}

TEST_P(Kkt, IndicesOf64BitsChangeNothing)
{
    Random random(5);
    const auto bench = open(with_optimum(6, shapes[3]).lp, 2, true);
    const Vector d = diagonal(*bench, random, 1);
    const Vector u = random.vector(bench->problem.variables);
    expect_refined(*bench, d, times_k(*bench, d, u), Vector(d.size()));
}

// Columns with no diagonal leave the normal equations only their regularisation to divide by.
TEST(Regularisation, RisesWhereItsInverseMagnifiesTheRoundingAndFallsWhereItsBiasShows)
{
    Random random(1);
    const Bench bench(with_interior(1, {60, 120}), {KT_FORM_ROWS});
    const kt_problem &problem = bench.problem;
    kt_executor *executor = bench.backend.executor;
    kt_bordered system;
    ASSERT_EQ(kt_bordered_init(&system, executor, problem.variables, &bench.context), KT_OK);
    system.kkt = bench.backend.kkt;
    system.ignores_border = true;
    system.residual = kt_new_vector(executor, KT_VARIABLES);
    Vector diagonal(problem.variables, -1);
    for (kt_index j = 0; j < problem.columns; j++) diagonal[j] = j % 10 ? 1 : 0;
    bench.upload(system.diagonal, diagonal);
    bench.upload(system.weight, Vector(problem.variables, 1));
    const double *rhs = bench.new_vector(random.vector(problem.variables));
    const auto next_after = [&](double regularisation) {
        system.regularisation = {regularisation, 1e-14};
        kt_bordered_vector solution{kt_new_vector(executor, KT_VARIABLES), 0};
        EXPECT_EQ(kt_bordered_factor(&system), KT_OK);
        EXPECT_EQ(kt_bordered_begin_solve(&system, rhs, solution.u), KT_OK);
        EXPECT_EQ(kt_bordered_refine(&system, rhs, &solution, 1e-9), KT_OK);
        EXPECT_EQ(system.regularisation.rows, 1e-14);
        return system.regularisation.columns;
    };
    EXPECT_DOUBLE_EQ(next_after(1e-12), 1e-11);
    EXPECT_DOUBLE_EQ(next_after(1e-5), 1e-6);
}

TEST_P(Kkt, RecoversFromAMatrixThatHoldsANaN)
{
    Random random(6);
    const auto bench = open(with_optimum(7, shapes[3]).lp);
    const Vector d = diagonal(*bench, random, 1);
    const Vector rhs = times_k(*bench, d, random.vector(bench->problem.variables));
    kt_bordered system;
    ASSERT_EQ(kt_bordered_init(&system, bench->backend.executor, bench->problem.variables,
                               &bench->context),
              KT_OK);
    system.kkt = bench->backend.kkt;
    bench->upload(system.diagonal, Vector(d.size(), NAN));
    double *solution = bench->new_vector(rhs);
    ASSERT_EQ(kt_bordered_factor(&system), KT_OK);
    ASSERT_EQ(kt_bordered_begin_solve(&system, bench->new_vector(rhs), solution), KT_OK);
    EXPECT_TRUE(std::isnan(bench->download(solution)[0]));
    expect_refined(*bench, d, rhs, Vector(d.size()));
}

Platforms implementations()
{
    Platforms all = with_forms(everywhere, {"rows", "columns", "whole"}, "amd");
    for (const Platform &platform : with_forms(everywhere, {"rows", "whole"}, "metis"))
        all.push_back(platform);
    for (const Platform &platform :
         with_forms({on_emulated_cudss, on_gpu_cudss}, {"whole"}, "cudss"))
        all.push_back(platform);
    return all;
}

RUN_ON(Kkt, implementations());

using Cholesky = Kkt;

TEST_P(Cholesky, ARaisedShiftDoesNotSwampTheNeighboursOfEqualities)
{
    Random random(7);
    const auto bench = open(with_optimum(8, {40, 400, 2}).lp);
    Vector d = diagonal(*bench, random, 2);
    std::fill(d.begin() + bench->problem.columns, d.end(), 0);
    bench->backend.kkt->shift = 1e-11;
    expect_refined(*bench, d, times_k(*bench, d, random.vector(bench->problem.variables)),
                   Vector(d.size()));
}

RUN_ON(Cholesky, with_forms({on_emulated_cusolver, on_gpu_cusolver}, {"columns"}));

} // namespace
