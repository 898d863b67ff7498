// The LDL' factorization on its own: wide supernodes, mixed signs, pivot repair, and stopping.
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

namespace
{

// A symmetric matrix, whose pivots keep their order as far as a postorder allows.
class Ldl : public testing::Test
{
protected:
    void SetUp() override { kt_context_init(&context); }
    void TearDown() override { kt_ldl_free(&ldl); }

    void load(const std::vector<Vector> &matrix, const std::vector<signed char> &signs,
              int threads = 3)
    {
        const auto size = static_cast<kt_index>(matrix.size());
        std::vector<kt_count> start{0};
        std::vector<kt_index> index;
        order.resize(size);
        std::iota(order.begin(), order.end(), 0);
        for (const kt_index j : order) {
            for (const kt_index i : order)
                if (i != j && matrix[j][i] != 0) index.push_back(i);
            start.push_back(static_cast<kt_count>(index.size()));
        }
        const kt_sparse graph{size, size, start.data(), index.data(), nullptr};
        kt_pool pool{};
        const kt_tree tree = kt_tree_new(&pool, &graph, order.data());
        order.assign(tree.order, tree.order + size);
        kt_ldl_free(&ldl);
        context.threads = threads;
        kt_ldl_analyse(&ldl, &graph, &tree, &context);
        kt_pool_free(&pool);
        for (kt_index j = 0; j < size; j++) ldl.sign[j] = signs[order[j]];
        entries = matrix;
        ldl.matrix = {load_column, this};
        ldl.shift = 1e-15;
    }

    static void load_column(const void *fixture, const kt_column_part *part)
    {
        const auto *self = static_cast<const Ldl *>(fixture);
        for (kt_index i = part->first_row; i <= part->last_row; i++) {
            const double entry = self->entries[self->order[part->column]][self->order[i]];
            if (entry != 0) part->values[part->offset[i]] = entry;
        }
    }

    // With two vectors the other is -b, and this gives the second.
    Vector solved(const Vector &b, int vectors)
    {
        for (size_t k = 0; k < b.size(); k++) {
            ldl.x[k * vectors] = -b[order[k]];
            ldl.x[(k + 1) * vectors - 1] = b[order[k]];
        }
        kt_ldl_solve(&ldl, vectors);
        Vector x(b.size());
        for (size_t k = 0; k < b.size(); k++) x[order[k]] = ldl.x[(k + 1) * vectors - 1];
        return x;
    }

    std::vector<Vector> entries;
    std::vector<kt_index> order;
    kt_context context{};
    kt_ldl ldl{};
};

// Dense blocks of every width, each tied to a random part of a root that takes several tiles.
struct Arrow {
    explicit Arrow(const std::vector<int> &widths = {1, 2, 3, 4, 5, 8, 9, 23, 1, 1, 50, 7, 3},
                   double density = 0.4)
    {
        Random random(1);
        std::vector<int> block_of;
        for (const int width : widths)
            block_of.insert(block_of.end(), width, block_of.empty() ? 0 : block_of.back() + 1);
        const int leaves = static_cast<int>(block_of.size());
        const int size = leaves + 5 * KT_MAX_WIDTH + 13;
        matrix.assign(size, Vector(size));
        for (int j = 0; j < size; j++) {
            signs.push_back(random.chance(0.5) ? 1 : -1);
            matrix[j][j] = signs[j] * size;
            for (int i = 0; i < j; i++) {
                bool tied = i >= leaves || (j < leaves && block_of[i] == block_of[j]);
                if (i < leaves && j >= leaves)
                    tied = i > 0 && block_of[i - 1] == block_of[i] ? matrix[i - 1][j] != 0
                                                                   : random.chance(density);
                if (tied) matrix[i][j] = matrix[j][i] = random.uniform(-1, 1);
            }
        }
        x = random.vector(size);
        for (const Vector &row : matrix) b.push_back(dot(x, row));
    }

    std::vector<Vector> matrix;
    std::vector<signed char> signs;
    Vector x, b;
};

TEST_F(Ldl, SolvesAcrossSupernodesAndTilesWithEachInstructionSet)
{
    const Arrow arrow;
    load(arrow.matrix, arrow.signs);
    EXPECT_TRUE(std::any_of(ldl.supernodes, ldl.supernodes + ldl.supernode_count,
                            [](const kt_supernode &snode) { return kt_tile_count(&snode) > 1; }));
    EXPECT_GT(ldl.stages.first_copy[KT_STAGES], 0);
    for (int k = 0; (ldl.multiply = kt_microkernel_at(k)); k++) {
        kt_ldl_factor(&ldl, &context);
        EXPECT_EQ(ldl.repaired, 0);
        for (const int vectors : {1, 2}) expect_near(solved(arrow.b, vectors), arrow.x, 1e-13);
    }
}

TEST_F(Ldl, GathersThinUpdatesIntoBatchesThatFillUpOrAreLeftShort)
{
    std::vector<int> widths(70, 1);
    for (int k = 0; k < 70; k += 7) widths[k] = 1 + k / 5;
    const Arrow arrow(widths, 0.7);
    load(arrow.matrix, arrow.signs);
    kt_ldl_factor(&ldl, &context);
    EXPECT_EQ(ldl.repaired, 0);
    expect_near(solved(arrow.b, 1), arrow.x, 1e-13);
}

TEST_F(Ldl, GivesTheSameBitsOnAnyNumberOfThreads)
{
    const Arrow arrow;
    std::vector<Vector> found;
    for (const int threads : {1, 2, 7}) {
        load(arrow.matrix, arrow.signs, threads);
        kt_ldl_factor(&ldl, &context);
        found.push_back(solved(arrow.b, 2));
        EXPECT_EQ(found.back(), found.front()) << threads << " threads";
    }
}

TEST_F(Ldl, AZeroPivotIsShiftedInProportionToItsTerms)
{
    load({{-4, 2}, {2, -1}}, {-1, -1});
    kt_ldl_factor(&ldl, &context);
    EXPECT_EQ(ldl.repaired, 0);
    EXPECT_LT(ldl.pivots[1], -1e-15);
    EXPECT_GT(ldl.pivots[1], -1e-14);
}

TEST_F(Ldl, AWrongSignIsRepairedAndCounted)
{
    load({{1, 2}, {2, 1}}, {1, 1});
    kt_ldl_factor(&ldl, &context);
    EXPECT_EQ(ldl.repaired, 1);
    EXPECT_NEAR(ldl.pivots[1], 3, 1e-12);
}

TEST_F(Ldl, StopsWhenToldTo)
{
    load({{2, 1}, {1, 2}}, {1, 1});
    kt_set_interrupted(&context, true);
    kt_ldl_factor(&ldl, &context);
    EXPECT_EQ(ldl.pending[0].tiles, 1);
}

} // namespace
