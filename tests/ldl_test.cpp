// The LDL' factorization on its own: wide panels, mixed signs, repair, and stopping.
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace
{

// A full symmetric matrix in its natural order.
class Ldl : public testing::Test
{
protected:
    void SetUp() override { kt_context_init(&context); }
    void TearDown() override { kt_ldl_free(&ldl); }

    void load(const std::vector<Vector> &matrix, const std::vector<signed char> &signs)
    {
        const auto size = static_cast<kt_index>(matrix.size());
        std::vector<kt_count> start{0};
        std::vector<kt_index> index;
        std::vector<kt_index> order(size);
        std::iota(order.begin(), order.end(), 0);
        for (const kt_index j : order) {
            for (const kt_index i : order)
                if (i != j) index.push_back(i);
            start.push_back(static_cast<kt_count>(index.size()));
        }
        const kt_sparse graph{size, size, start.data(), index.data(), nullptr};
        kt_pool pool{};
        const kt_tree tree = kt_tree_new(&pool, &graph, order.data());
        kt_ldl_analyse(&ldl, &graph, &tree, 3);
        kt_pool_free(&pool);
        for (const kt_index j : order) {
            ldl.sign[j] = signs[j];
            for (kt_count p = ldl.lower.start[j]; p < ldl.lower.start[j + 1]; p++)
                ldl.lower.value[p] = matrix[j][ldl.lower.index[p]];
        }
        ldl.shift = 1e-15;
    }

    kt_context context{};
    kt_ldl ldl{};
};

TEST_F(Ldl, SolvesAcrossSeveralPanelsWithMixedSigns)
{
    const int size = 3 * KT_PANEL_WIDTH + 7;
    Random random(1);
    std::vector<Vector> matrix(size, Vector(size));
    std::vector<signed char> signs(size);
    for (int j = 0; j < size; j++) {
        signs[j] = random.chance(0.5) ? 1 : -1;
        matrix[j][j] = signs[j] * size;
        for (int i = 0; i < j; i++) matrix[i][j] = matrix[j][i] = random.uniform(-1, 1);
    }
    const Vector x = random.vector(size);
    Vector b(size);
    for (int i = 0; i < size; i++)
        b[i] = std::inner_product(x.begin(), x.end(), matrix[i].begin(), 0.0);

    load(matrix, signs);
    EXPECT_EQ(ldl.panel_count, 4);
    kt_ldl_factor(&ldl, &context);
    EXPECT_EQ(ldl.repaired, 0);
    kt_ldl_solve(&ldl, b.data(), 1);
    expect_near(b, x, 1e-13);
}

TEST_F(Ldl, AZeroPivotTakesAShareOfItsTerms)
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
    EXPECT_EQ(ldl.finished[0], 0);
}

} // namespace
