// What is decided before any number is factored: the counts, the form and the ordering.
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <set>

namespace
{

// The columns of L, by eliminating on the graph itself.
std::vector<std::set<kt_index>> columns_by_elimination(const kt_sparse &graph, const kt_tree &tree)
{
    std::vector<std::set<kt_index>> below(tree.size);
    for (kt_index v = 0; v < tree.size; v++)
        for (kt_count p = graph.start[v]; p < graph.start[v + 1]; p++)
            if (tree.position[graph.index[p]] > tree.position[v])
                below[tree.position[v]].insert(tree.position[graph.index[p]]);
    for (const auto &column : below)
        if (!column.empty()) below[*column.begin()].insert(std::next(column.begin()), column.end());
    return below;
}

TEST(Analysis, TreeAndCountsMatchAPlainElimination)
{
    for (unsigned seed = 0; seed < 30; seed++) {
        Bench bench(with_optimum(seed, {30, 45, 1 + static_cast<int>(seed % 4)}).lp);
        kt_plan plan;
        const kt_kkt_settings settings{static_cast<kt_form>(1 + seed % 3), KT_ORDERING_AMD};
        ASSERT_EQ(kt_plan_new(&plan, &bench.problem, settings, KT_PLAN_FOR_LDL, &bench.context),
                  KT_OK);
        const auto below = columns_by_elimination(plan.graph, plan.tree);
        for (kt_index k = 0; k < plan.tree.size; k++) {
            EXPECT_EQ(plan.tree.count[k], below[k].size() + 1);
            EXPECT_EQ(plan.tree.parent[k], below[k].empty() ? KT_NO_PIVOT : *below[k].begin());
        }
        kt_plan_free(&plan);
    }
}

// Fifty blocks of one row each meet in the same twenty rows, so each has a large contribution.
TEST(Analysis, SiblingsWithLargeUpdatesAreChained)
{
    constexpr kt_index blocks = 50;
    constexpr kt_index shared = 20;
    std::vector<kt_index> parent(blocks + 2, blocks + 1);
    std::vector<kt_index> count(blocks + 2, shared + 1);
    parent.back() = KT_NO_PIVOT;
    count.back() = shared;
    count[7] = 2; // a link would make this column ten times as long
    const kt_tree tree{blocks + 2, nullptr, nullptr, parent.data(), count.data()};
    for (const int chains : {1, 4, 100}) {
        kt_pool pool{};
        const kt_index *next = kt_chain_siblings(&pool, &tree, chains);
        std::set<kt_index> tied;
        for (kt_index j = 0; j < tree.size; j++) {
            if (next[j] == KT_NO_PIVOT) continue;
            EXPECT_TRUE(next[j] > j && parent[next[j]] == parent[j] && j != 7 && next[j] != 7);
            tied.insert(next[j]);
        }
        EXPECT_EQ(tied.size(), blocks - std::min(blocks, chains));
        kt_pool_free(&pool);
    }
}

// Each column couples two neighbouring rows, so the factor need have no fill.
Lp chain(int rows, int columns)
{
    Lp lp;
    for (int i = 0; i < rows; i++) lp.row(1, {}, inf);
    for (int j = 0; j < columns; j++) {
        lp.column(1);
        lp.entries.push_back({j % (rows - 1), j, 1});
        lp.entries.push_back({j % (rows - 1) + 1, j, 2});
    }
    return lp;
}

Lp transposed(const Lp &lp)
{
    Lp result;
    for (int i = 0; i < lp.rows(); i++) result.column(1);
    for (int j = 0; j < lp.columns(); j++) result.row(1, {}, inf);
    for (const Entry &e : lp.entries) result.entries.push_back({e.column, e.row, e.value});
    return result;
}

kt_kkt_summary choice_for(const Lp &lp)
{
    return Bench(lp).backend.kkt->summary;
}

TEST(Analysis, ChoosesTheShorterSide)
{
    EXPECT_EQ(choice_for(chain(100, 3000)).form, KT_FORM_ROWS);
    EXPECT_EQ(choice_for(transposed(chain(100, 3000))).form, KT_FORM_COLUMNS);
}

TEST(Analysis, DenseColumnsAndRowsDoNotFillTheFactor)
{
    const int rows = 2000;
    Lp lp = chain(rows, 3 * rows);
    lp.column(1).row(1, Vector(lp.columns() - 1, 1), inf);
    for (int i = 0; i < rows; i++) lp.entries.push_back({i, lp.columns() - 1, 1});
    EXPECT_LT(choice_for(lp).entries, 5 * rows);
    EXPECT_LT(choice_for(transposed(lp)).entries, 5 * rows);
}

// Tall blocks beside wide ones: the normal equations fill half of them, by rows or by columns.
TEST(Analysis, ChoosesTheAugmentedSystemWhenBothNormalEquationsFill)
{
    Lp lp;
    for (int block = 0; block < 40; block++) {
        const int height = block % 2 ? 38 : 2;
        for (int i = 0; i < height; i++) {
            for (int j = 0; j < 40 - height; j++)
                lp.entries.push_back({lp.rows(), lp.columns() + j, 1});
            lp.row(1, {}, inf);
        }
        for (int j = 0; j < 40 - height; j++) lp.column(1);
    }
    EXPECT_EQ(choice_for(lp).form, KT_FORM_AUGMENTED);
}

TEST(Analysis, ChoosesNestedDissectionForAGrid)
{
    const int side = 24;
    const int cells = side * side * side;
    Lp lp;
    for (int cell = 0; cell < cells; cell++) {
        lp.row(0, {}, 0);
        for (const int stride : {1, side, side * side}) {
            if (cell / stride % side == side - 1) continue;
            lp.entries.push_back({cell, lp.columns(), 1});
            lp.entries.push_back({cell + stride, lp.columns(), -1});
            lp.column(1);
        }
    }
    const kt_kkt_summary chosen = choice_for(lp);
    EXPECT_EQ(chosen.ordering, KT_ORDERING_DISSECTION);
    EXPECT_LT(chosen.flops, Bench(lp, {chosen.form, KT_ORDERING_AMD}).backend.kkt->summary.flops);
}

TEST(Analysis, MetisLeavesTheHostsRandomNumbersAlone)
{
    srandom(7);
    const long expected = random();
    srandom(7);
    const Bench bench(with_optimum(1, {200, 400}).lp, {KT_FORM_AUGMENTED, KT_ORDERING_METIS});
    EXPECT_EQ(random(), expected);
}

} // namespace
