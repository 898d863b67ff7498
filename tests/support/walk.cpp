#include "support/walk.hpp"

#include <gtest/gtest.h>

Walk::Walk(const Lp &lp) : bench(lp)
{
    EXPECT_EQ(kt_embedding_init(&embedding, bench.backend.executor), KT_OK);
    EXPECT_EQ(kt_embedding_load(&embedding, &bench.problem), KT_OK);
    EXPECT_EQ(kt_newton_init(&newton, &embedding, bench.problem.variables, &bench.context), KT_OK);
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

Vector Walk::pairs(const std::function<double(kt_variable, int)> &of_pair, double last) const
{
    Vector values;
    for (const int side : {KT_LOWER, KT_UPPER})
        for (kt_index k = 0; k < bench.problem.variables; k++) {
            const kt_variable v{k, kt_kind_at(&bench.problem, k)};
            if (kt_has_bound(v, side)) values.push_back(of_pair(v, side));
        }
    values.push_back(last);
    return values;
}

Vector Walk::pairs(double *const by_side[KT_SIDES], double last) const
{
    const Vector all[] = {bench.download(by_side[KT_LOWER]), bench.download(by_side[KT_UPPER])};
    return pairs([&](kt_variable v, int side) { return all[side][v.k]; }, last);
}

Vector Walk::bound_residuals() const
{
    return pairs([&](kt_variable v, int side) { return kt_bound_residual(&embedding.it, v, side); },
                 embedding.measures.tau_residual);
}

Vector Walk::own_residuals() const
{
    Vector values;
    for (kt_index k = 0; k < bench.problem.variables; k++)
        values.push_back(kt_residual(&embedding.it, {k, kt_kind_at(&bench.problem, k)}));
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
