// The system that a library gets, and how it is assembled.
#include "emulated.hpp"
#include "support/check.hpp"
#include "support/generate.hpp"

namespace
{

class NormalEquations : public OnEmulator
{
protected:
    // The terms are one more matrix for cuSPARSE, which dot products do without.
    static long sparse_matrices() { return emulator::calls_by_name()["cusparseCreateCsr"]; }
};

TEST_P(NormalEquations, TheLogHasTheSizesThatTheLibraryGot)
{
    const Lp lp = with_interior(1, {120, 700, 3, 2, 2});
    std::map<std::string, long> order;
    for (const char *form : {"auto", "rows", "columns", "augmented"}) {
        if (form == std::string("augmented") && GetParam().kkt != std::string("cudss")) continue;
        for (const char *ordering : {"auto", "amd"}) {
            Solver solver(lp);
            const Log log(solver);
            ASSERT_EQ(solver.set("form", form).set("ordering", ordering).solve(), KT_OPTIMAL);
            const emulator::Analysis got = emulator::analysis();
            EXPECT_CONTAINS(log.info, "Factor    order " + std::to_string(got.order) + ", " +
                                          std::to_string(got.factor_entries) + " entries");
            order[form] = got.order;
        }
    }
    EXPECT_LE(order["rows"], 122);
    EXPECT_GT(order["columns"], 600);
}

TEST_P(NormalEquations, DotProductsReplaceTermsThatAreTooMany)
{
    const Lp sparse = with_interior(2, {200, 300, 3});
    const Lp dense = with_interior(2, {200, 300, 600});
    long matrices[2] = {};
    for (const Lp *lp : {&sparse, &dense}) {
        emulator::reset();
        Solver solver(*lp);
        ASSERT_EQ(solver.set("backend", "cpu").set("kkt", "auto").solve(), KT_OPTIMAL);
        const double objective = kt_get_objective(solver);
        solver.set("backend", "cuda").set("kkt", GetParam().kkt).set("form", "rows");
        expect_optimal(*lp, solver, objective);
        EXPECT_EQ(solver.statistic("attempts"), 1);
        matrices[lp == &dense] = sparse_matrices();
    }
    EXPECT_EQ(matrices[1], matrices[0] - 1);
}

TEST_P(NormalEquations, TermsKeepToTheBudgetsOfHostAndDevice)
{
    const Generated known = with_optimum(3, {100, 2000, 30});
    const auto matrices_with = [&](size_t device_bytes, const char *host_megabytes) {
        emulator::Settings settings;
        settings.memory = device_bytes;
        emulator::reset(settings);
        Solver solver(known.lp);
        solver.set("form", "rows").set("memory_limit", host_megabytes);
        expect_optimal(known.lp, solver, known.objective);
        return sparse_matrices();
    };
    const long with_terms = matrices_with(1000000000, "1000");
    EXPECT_EQ(matrices_with(15000000, "1000"), with_terms - 1);
    EXPECT_EQ(matrices_with(1000000000, "7"), with_terms - 1);
}

TEST_P(NormalEquations, NewEntriesReachEitherAssemblyAndTheBorder)
{
    for (const Shape shape : {Shape{200, 300, 600}, Shape{400, 600, 3, 3}}) {
        Lp lp = with_interior(4, shape);
        Solver solver(lp);
        ASSERT_EQ(solver.set("form", "rows").solve(), KT_OPTIMAL);
        for (auto *entry : {&lp.entries.front(), &lp.entries.back()}) {
            entry->value *= 1.01;
            ASSERT_EQ(kt_change_entries(solver, 1, &entry->row, &entry->column, &entry->value),
                      KT_OK);
        }
        const Solver fresh(lp);
        ASSERT_EQ(fresh.solve(), KT_OPTIMAL);
        expect_optimal(lp, solver, kt_get_objective(fresh));
        EXPECT_EQ(solver.statistic("analyses"), 0);
    }
}

RUN_ON(NormalEquations, emulated);

} // namespace
