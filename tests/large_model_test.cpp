// What only a large model reaches: mapped arrays, full name tables, renumbering, and the limits of
// presolve in time and memory.
#include "support/check.hpp"
#include "support/files.hpp"
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

extern "C" {
#include "presolve/presolve.h"
}

namespace
{

// Each cell of a strip must be covered, by itself or by its four neighbours.
Lp strip_cover(int length)
{
    const int width = 8;
    const int cells = length * width;
    Lp lp;
    Random random(1);
    for (int cell = 0; cell < cells; cell++) {
        lp.column(random.uniform(1, 2));
        lp.row_lower.push_back(1);
        lp.row_upper.push_back(inf);
        for (const int step : {-width, -1, 0, 1, width})
            lp.entries.push_back({(cell + cells + step) % cells, cell, step ? 1.0 : 5.0});
    }
    return lp;
}

struct PresolvedModel {
    explicit PresolvedModel(const Lp &lp) : solver(lp)
    {
        kt_context_init(&context);
        EXPECT_EQ(kt_presolve_model(&presolved, &model_of(solver), {0, 1e-8}, &context), KT_OK);
    }
    ~PresolvedModel() { kt_presolved_free(&presolved); }
    PresolvedModel(const PresolvedModel &) = delete;
    PresolvedModel &operator=(const PresolvedModel &) = delete;

    Solver solver;
    kt_context context{};
    kt_presolved presolved{};
};

TEST(LargeModel, AnArrayKeepsItsValuesAsItGrowsAndShrinks)
{
    kt_pool pool{};
    int *values = nullptr;
    int length = 0;
    for (const int next : {1000, 600000, 3000000, 700000, 10, 0, 2000000}) {
        values = static_cast<int *>(kt_pool_resize(&pool, values, next, sizeof(int)));
        ASSERT_FALSE(pool.failed);
        for (int k = 0; k < std::min(length, next); k++) ASSERT_EQ(values[k], k);
        length = next;
        std::iota(values, values + length, 0);
    }
    EXPECT_EQ(kt_pool_resize(&pool, values, INT64_MAX, sizeof(int)), values);
    EXPECT_TRUE(pool.failed);
    EXPECT_EQ(values[length - 1], length - 1);
    kt_pool_free(&pool);
}

TEST(LargeModel, EveryNameIsFoundInAFullTable)
{
    const int count = 1800000;
    kt_names names{};
    for (int k = 0; k < count; k++)
        ASSERT_TRUE(kt_names_add(&names, kt_text_of(std::to_string(k).c_str())));
    for (int k = 0; k < count + 1000; k += 7) {
        const std::string name = std::to_string(k);
        ASSERT_EQ(kt_names_find(&names, kt_text_of(name.c_str())), k < count ? k : KT_NO_NAME);
        ASSERT_STREQ(kt_names_at(&names, k), k < count ? name.c_str() : nullptr);
    }
    kt_names_free(&names);
}

TEST(LargeModel, AFileOfManyRowsIsReadAsItWasWritten)
{
    const Solver written(permuted(strip_cover(5000), 1));
    const Folder folder;
    const std::string path = folder.path("strip.mps");
    ASSERT_EQ(kt_write_model(written, path.c_str(), KT_FORMAT_MPS), KT_OK);
    const Solver read;
    ASSERT_EQ(kt_read(read, path.c_str()), KT_OK);
    const kt_sparse &a = model_of(written).matrix;
    const kt_sparse &b = model_of(read).matrix;
    ASSERT_EQ(kt_sparse_entries(&a), kt_sparse_entries(&b));
    EXPECT_TRUE(std::equal(a.index, a.index + kt_sparse_entries(&a), b.index));
    EXPECT_TRUE(std::equal(a.value, a.value + kt_sparse_entries(&a), b.value));
}

TEST(LargeModel, AWellOrderedModelKeepsItsOrder)
{
    const PresolvedModel model(strip_cover(25000));
    const kt_index *order = model.presolved.model_index;
    EXPECT_TRUE(std::is_sorted(order, order + model.presolved.problem.variables));
}

TEST(LargeModel, AShuffledBandIsABandAgain)
{
    const PresolvedModel model(permuted(strip_cover(25000), 1));
    const kt_problem &problem = model.presolved.problem;
    const kt_sparse &a = problem.off_diagonal;
    ASSERT_EQ(problem.variables, 400000);
    for (kt_index k = 0; k < problem.variables; k++) {
        ASSERT_TRUE(std::is_sorted(a.index + a.start[k], a.index + a.start[k + 1]));
        ASSERT_LT(a.index[a.start[k + 1] - 1] - a.index[a.start[k]], 200);
    }
}

// Two rings of cells, the second in other units. One more entry makes them one block.
TEST(LargeModel, OnlyBlocksThatNoEntryConnectsAreScaledApart)
{
    const int cells = 40000;
    Lp lp;
    for (int k = 0; k < 2 * cells; k++) {
        const double unit = k < cells ? 1 : 1024;
        lp.column(1 / unit);
        lp.row_lower.push_back(unit);
        lp.row_upper.push_back(inf);
        for (const int step : {0, 1, 3})
            lp.entries.push_back({k / cells * cells + (k + step) % cells, k, 1});
    }
    const auto ratio_of_bounds = [&] {
        const PresolvedModel model(lp);
        const kt_problem &problem = model.presolved.problem;
        return problem.lower[problem.variables - 1] / problem.lower[problem.columns];
    };
    EXPECT_EQ(ratio_of_bounds(), 1);
    lp.entries.push_back({10, 2 * cells - 1, 1});
    EXPECT_EQ(ratio_of_bounds(), 1024);
}

TEST(LargeModel, ARenumberedModelIsSolvedAndKeepsItsAnalysis)
{
    Lp lp = permuted(strip_cover(16000), 1);
    Solver solver(lp);
    ASSERT_EQ(solver.set("method", "hsd").solve(), KT_OPTIMAL);
    EXPECT_STREQ(kt_get_recovered_by(solver), nullptr);
    const kt_index first = 0;
    lp.column_upper[first] = 0.01; // It changes its kind, and so the start of the search.
    ASSERT_EQ(
        kt_change_column_bounds(solver, 1, &first, lp.column_lower.data(), lp.column_upper.data()),
        KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.statistic("analyses"), 0);
    expect_optimal(lp, solver, kt_get_objective(solver));
}

TEST(LargeModel, PresolveCanBeStoppedAnywhere)
{
    Lp lp = permuted(strip_cover(16000), 1);
    lp.entries[0].value = 1e-30;
    for (int i = 0; i < lp.rows(); i += 2) lp.row_upper[i] = 1;
    const Solver solver(lp);
    kt_context context;
    kt_context_init(&context);
    context.threads = 2;
    bool has_stopped = true;
    for (int milliseconds = 0; has_stopped; milliseconds += 1 + milliseconds / 4) {
        kt_start_clock(&context, 1e-3 * milliseconds);
        kt_presolved presolved;
        EXPECT_EQ(kt_presolve_model(&presolved, &model_of(solver), {0, 1e-8}, &context), KT_OK);
        has_stopped = kt_must_stop(&context);
        kt_presolved_free(&presolved);
    }
}

struct BudgetedRun {
    bool is_full;
    bool has_compacted;
    std::vector<std::tuple<kt_index, kt_index, double>> entries; // that are left, in their order
    std::string log;
};

// Presolve may take this many bytes more than it starts with.
BudgetedRun presolve_within(const Lp &lp, kt_count growth)
{
    const Solver solver(lp);
    const Log log(solver);
    kt_poller poller = kt_poller_new(&static_cast<kt_solver *>(solver)->context);
    kt_postsolve_stack stack{};
    kt_presolver p;
    kt_presolver_init(&p, &model_of(solver), 1e-8, &stack, &poller);
    const kt_count used = p.matrix.used;
    p.budget = p.budget - kt_bytes_left(&p) + growth;
    kt_presolve_fully(&p, false);
    BudgetedRun run{p.is_full, p.matrix.used < used, {}, log.info};
    for (kt_index k = 0; k < p.variables; k++)
        KT_FOR_ENTRIES (entry, &p.matrix, k) {
            EXPECT_EQ(kt_entries_of(&p.matrix, entry->variable)[entry->twin].variable, k);
            run.entries.emplace_back(k, entry->variable, entry->value);
        }
    kt_presolver_free(&p);
    kt_pool_free(&stack.pool);
    return run;
}

TEST(LargeModel, PresolveCompactsItsMatrixOrEndsAtItsBudget)
{
    int compacted = 0;
    int ended = 0;
    for (unsigned seed = 0; seed < 10; seed++) {
        const Lp lp = with_optimum(seed, {200, 300, 4}).lp;
        const BudgetedRun unlimited = presolve_within(lp, 1 << 30);
        for (kt_count growth = 0; growth < 100000; growth = 3 * growth / 2 + 100) {
            const BudgetedRun run = presolve_within(lp, growth);
            EXPECT_EQ(contains(run.log, "ends early, to save memory"), run.is_full);
            ended += run.is_full;
            if (run.is_full) continue;
            compacted += run.has_compacted;
            if (!contains(run.log, "dependent equations"))
                EXPECT_EQ(run.entries, unlimited.entries);
        }
    }
    EXPECT_GT(compacted, 0);
    EXPECT_GT(ended, 0);
}

} // namespace
