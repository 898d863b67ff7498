// The extended self-dual embedding, written out in full: the solver keeps its last column implicit.
#include "support/check.hpp"
#include "support/generate.hpp"
#include "support/walk.hpp"

#include <gtest/gtest.h>

namespace
{

// With u = (x, y, z, tau, theta) and n pairs:  M u + (0, 0, 0, 0, n) = (0, 0, s, kappa, 0).
class Extended : public testing::TestWithParam<int>, protected Walk
{
protected:
    Extended() : Walk(known().lp)
    {
        list_constraints();
        tau = columns + static_cast<int>(constraints.size());
        theta = tau + 1;
        m.assign(theta + 1, Vector(theta + 1));
        write_homogeneous_part();
        write_q();
    }

    static Decided known() { return of_any_status(GetParam(), {12, 16}); }

    Vector unknowns(double last) const
    {
        const Vector point = bench.download(embedding.it.point);
        Vector u(point.begin(), point.begin() + columns);
        for (const int k : equalities) u.push_back(point[k]);
        for (const double dual : z()) u.push_back(dual);
        u.push_back(last);
        return u;
    }

    // What M u should be.
    Vector slacks() const
    {
        Vector w(columns + equalities.size());
        for (const double slack : s()) w.push_back(slack);
        w.push_back(-embedding.pairs);
        return w;
    }

    Vector times(const Vector &u) const
    {
        Vector product;
        for (const Vector &row : m) product.push_back(dot(row, u));
        return product;
    }

    // Each row against the size of its own terms.
    double worst_miss(const Vector &u) const
    {
        const Vector wanted = slacks();
        double worst = 0;
        for (int k = 0; k <= theta; k++) {
            double size = 1;
            for (int j = 0; j <= theta; j++) size += std::abs(m[k][j] * u[j]);
            const double miss = std::abs(dot(m[k], u) - wanted[k]) / size;
            if (!(miss <= worst)) worst = miss;
        }
        return worst;
    }

    // Minimise n theta.
    Lp as_an_lp() const
    {
        Lp lp;
        const int free = columns + static_cast<int>(equalities.size());
        for (int k = 0; k < theta; k++) lp.column(0, k < free ? -inf : 0);
        lp.column(embedding.pairs, -inf);
        for (int k = 0; k < theta; k++) lp.row(0, m[k], k < free ? 0 : inf);
        return lp.row(-embedding.pairs, m[theta], -embedding.pairs);
    }

    const int columns = bench.problem.columns;
    int tau = 0;
    int theta = 0;
    std::vector<Vector> m;

private:
    // A row of E with its f, or of G with its h.
    void add_constraint(int variable, double sign, double bound)
    {
        Vector unit(bench.problem.variables);
        unit[variable] = sign;
        Vector row = variable < columns ? unit : bench.multiply(unit);
        row.resize(columns);
        constraints.emplace_back(row, sign * bound);
    }

    void list_constraints()
    {
        const kt_problem &p = bench.problem;
        for (int k = columns; k < p.variables; k++)
            if (p.lower[k] == p.upper[k]) equalities.push_back(k);
        for (const int k : equalities) add_constraint(k, 1, p.lower[k]);
        for (const auto &[sign, bound] : {std::pair{-1, p.lower}, std::pair{1, p.upper}})
            for (int k = 0; k < p.variables; k++)
                if (p.lower[k] != p.upper[k] && std::isfinite(bound[k]))
                    add_constraint(k, sign, bound[k]);
    }

    // Each row as its residual has it: E'y + G'z + c tau; f tau - Ex; h tau - Gx; -c'x - f'y - h'z.
    void write_homogeneous_part()
    {
        for (int j = 0; j < columns; j++) {
            for (int k = columns; k < tau; k++) m[j][k] = constraints[k - columns].first[j];
            m[j][tau] = bench.problem.cost[j];
        }
        for (int k = columns; k < tau; k++) {
            for (int j = 0; j < columns; j++) m[k][j] = -constraints[k - columns].first[j];
            m[k][tau] = constraints[k - columns].second;
        }
        for (int j = 0; j < columns; j++) m[tau][j] = -bench.problem.cost[j];
        for (int k = columns; k < tau; k++) m[tau][k] = -constraints[k - columns].second;
    }

    // The column is what makes the start feasible at theta = 1. The row is the solver's own
    // residuals there, so that skew symmetry is a check on them.
    void write_q()
    {
        const Vector product = times(unknowns(0));
        const Vector wanted = slacks();
        for (int k = 0; k < theta; k++) m[k][theta] = wanted[k] - product[k];
        const Vector own = bench.download(embedding.it.residual);
        Vector r(own.begin(), own.begin() + columns);
        for (const int k : equalities) r.push_back(own[k]);
        for (const double side : bound_residuals()) r.push_back(side);
        for (int k = 0; k < theta; k++) m[theta][k] = -r[k];
    }

    std::vector<int> equalities;
    std::vector<std::pair<Vector, double>> constraints;
};

TEST_P(Extended, IsSkewSymmetric)
{
    for (int i = 0; i <= theta; i++)
        for (int j = 0; j <= i; j++) ASSERT_NEAR(m[i][j], -m[j][i], 1e-12) << i << ", " << j;
}

TEST_P(Extended, HoldsAtEachIterateWithThetaEqualToMu)
{
    settings.correctors = 0;
    for (kt_step_rule *rule : {kt_gondzio_step, kt_plain_step, kt_long_step, kt_short_step}) {
        ASSERT_EQ(kt_cold_start(&embedding), KT_OK);
        ASSERT_EQ(kt_embedding_measure(&embedding), KT_OK);
        for (; embedding.measures.mu > 1e-6; step(rule))
            ASSERT_LE(worst_miss(unknowns(dot(s(), z()) / embedding.pairs)), 1e-6);
    }
}

TEST_P(Extended, SolvesToZeroAsAnOrdinaryLpAndGivesTheModelsSolution)
{
    const Lp lp = as_an_lp();
    Solver solver(lp);
    expect_optimal(lp, solver.set("presolve", "off"), 0);
    const Vector u = solver.get(KT_PRIMAL);
    const double kappa = solver.get(KT_ROW_ACTIVITY)[tau];
    ASSERT_EQ(u[tau] > kappa, known().status == KT_OPTIMAL);
    if (known().status != KT_OPTIMAL) return;
    const kt_problem &p = bench.problem;
    const double cost = dot(Vector(p.cost, p.cost + columns), u) / u[tau];
    EXPECT_NEAR(p.objective_scale * cost + p.offset, known().objective, 1e-5);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Extended, testing::Range(0, 9));

} // namespace
