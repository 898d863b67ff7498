// The solves that run from PTX. If a kernel is never launched, add a line that reaches it.
//
// Each model needs a well-conditioned answer, since two runs must agree on it to rounding.
#pragma once

#include "support/generate.hpp"

#include <gtest/gtest.h>

struct Solve {
    const char *name;
    Lp lp;
    std::vector<std::pair<const char *, const char *>> options; // over method hsd and no presolve
    kt_status status = KT_OPTIMAL;
    bool starts_warm = false;
};

// These run on each KKT solver.
inline std::vector<Solve> interior_point_solves(Shape shape)
{
    const Lp lp = with_interior(1, shape);
    const Lp dense_columns = with_interior(2, {shape.rows, shape.columns, 3, 3, 0});
    const Lp dense_rows = with_interior(3, {410, 270, 3, 0, 3});
    return {
        {"hsd", lp, {{"correctors", "2"}, {"partition", "on"}}},
        {"warm", lp, {}, KT_OPTIMAL, true},
        {"rows", dense_columns, {{"form", "rows"}}},
        {"columns", dense_rows, {{"form", "columns"}}},
        {"dot products",
         with_interior(5, {135, 140, 700}),
         {{"form", "rows"}, {"iteration_limit", "2"}},
         KT_ITERATION_LIMIT},
        {"hsd-plain", lp, {{"method", "hsd-plain"}}},
        {"primal-dual", lp, {{"method", "primal-dual"}}},
        {"long-step", lp, {{"method", "long-step"}}},
        {"short-step",
         lp,
         {{"method", "short-step"}, {"iteration_limit", "10"}},
         KT_ITERATION_LIMIT},
    };
}

inline std::vector<Solve> cudss_solves(Shape shape)
{
    return {{"augmented", with_interior(1, shape), {{"form", "augmented"}}}};
}

inline std::vector<Solve> pdhg_solves(Shape shape)
{
    const Lp lp = with_interior(1, shape);
    const Lp infeasible = with_farkas_ray(4, {270, 410});
    return {
        {"pdhg", lp, {{"method", "pdhg"}, {"tolerance", "1e-3"}}},
        {"warm pdhg",
         lp,
         {{"method", "pdhg"}, {"iteration_limit", "200"}},
         KT_ITERATION_LIMIT,
         true},
        {"infeasible pdhg", infeasible, {{"method", "pdhg"}, {"tolerance", "1e-3"}}, KT_INFEASIBLE},
    };
}

struct Answer {
    kt_status status;
    double iterations;
    Vector solution; // the primal point, or a Farkas ray
};

inline Answer answer_of(const Solve &solve, const char *kkt)
{
    Solver solver(solve.lp);
    solver.set("backend", "cuda").set("kkt", kkt).set("method", "hsd").set("presolve", "off");
    for (const auto &[option, value] : solve.options) solver.set(option, value);
    if (solve.starts_warm) {
        Random random(1);
        const Vector primal = random.vector(solve.lp.columns());
        const Vector dual = random.vector(solve.lp.rows());
        EXPECT_EQ(kt_set_start(solver, primal.data(), dual.data()), KT_OK);
    }
    const kt_status status = solver.solve();
    const kt_vector which = status == KT_INFEASIBLE ? KT_DUAL_RAY : KT_PRIMAL;
    return {status, solver.statistic("iterations"), solver.get(which)};
}
