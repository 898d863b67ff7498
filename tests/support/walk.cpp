#include "support/walk.hpp"

#include <gtest/gtest.h>

Walk::Walk(const Lp &lp) : bench(lp)
{
    EXPECT_EQ(kt_embedding_init(&embedding, bench.backend.executor), KT_OK);
    EXPECT_EQ(kt_embedding_load(&embedding, &bench.problem), KT_OK);
    EXPECT_EQ(kt_newton_init(&newton, &embedding, &bench.context), KT_OK);
    newton.system.kkt = bench.backend.kkt;
    newton.system.regularisation = {1e-9, 1e-9}; // as in a solve
    EXPECT_EQ(kt_cold_start(&embedding), KT_OK);
    EXPECT_EQ(kt_embedding_measure(&embedding), KT_OK);
}

kt_step Walk::step(kt_step_rule *rule)
{
    kt_step taken{};
    EXPECT_EQ(kt_newton_factor(&newton), KT_OK);
    EXPECT_EQ(rule(&newton, &settings, &taken), KT_OK);
    EXPECT_EQ(kt_embedding_measure(&embedding), KT_OK);
    return taken;
}

Vector Walk::pairs(double *const by_side[KT_SIDES], double last) const
{
    const kt_problem &p = bench.problem;
    Vector values;
    for (const int side : {KT_LOWER, KT_UPPER}) {
        const Vector all = bench.download(by_side[side]);
        for (kt_index k = 0; k < p.variables; k++)
            if (p.lower[k] != p.upper[k] && std::isfinite((side ? p.upper : p.lower)[k]))
                values.push_back(all[k]);
    }
    values.push_back(last);
    return values;
}

std::vector<kt_progress> iterates_of(const Solver &solver, kt_status expected)
{
    std::vector<kt_progress> seen;
    const auto note = [](void *list, const kt_progress *progress) {
        static_cast<std::vector<kt_progress> *>(list)->push_back(*progress);
        return 0;
    };
    kt_set_progress_callback(solver, note, &seen);
    EXPECT_EQ(solver.solve(), expected);
    kt_set_progress_callback(solver, nullptr, nullptr);
    return seen;
}
