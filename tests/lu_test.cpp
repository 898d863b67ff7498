// The LU factors of a basis solve with it and its transpose, before and after updates.
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

extern "C" {
#include "lu/lu.h"
}

namespace
{

using Indices = std::vector<kt_index>;

struct LuShape {
    const char *name;
    int rows;
    int per_column;
    int dense_columns;
};

// A random matrix [A -I], whose first columns are a nonsingular basis, and the factors of some.
class Factors
{
public:
    explicit Factors(LuShape shape) : rows(shape.rows), basic(rows), lu(kt_lu_new(rows), kt_lu_free)
    {
        kt_context_init(&context);
        for (int j = 0; j < 2 * rows; j++) {
            Vector column(rows);
            const int count =
                j < shape.dense_columns ? 2 * rows : random.below(shape.per_column + 1);
            for (int k = 0; k < count; k++) column[random.below(rows)] = random.uniform(-1, 1);
            column[j % rows] = random.sign() * (1 + std::sqrt(count));
            add(column);
        }
        for (int i = 0; i < rows; i++) add(unit(i, -1));
        std::iota(basic.begin(), basic.end(), 0);
    }

    Vector unit(int i, double entry = 1) const
    {
        Vector v(rows);
        v[i] = entry;
        return v;
    }

    Vector column(int j) const
    {
        Vector v(rows);
        for (kt_count p = start[j]; p < start[j + 1]; p++) v[index[p]] = value[p];
        return v;
    }

    int factor(const Indices &columns, double max_bytes = inf)
    {
        const kt_sparse matrix = {3 * rows, rows, start.data(), index.data(), value.data()};
        lu->drop_tolerance = 1e-14;
        return kt_lu_factor(lu.get(), &matrix, columns.data(), static_cast<int>(columns.size()),
                            {0.1, 1e-9, inf, max_bytes}, basic.data(), &context);
    }

    // Also checks that the list holds just the nonzeros.
    template <typename Solve> Vector solved(Vector dense, Solve solve)
    {
        Indices list(rows + 1);
        kt_sparse_vector v = {0, list.data(), dense.data()};
        for (int i = 0; i < rows; i++)
            if (dense[i] != 0) list[v.count++] = i;
        solve(lu.get(), &v);
        EXPECT_EQ(v.count, rows - std::count(dense.begin(), dense.end(), 0));
        for (int k = 0; k < v.count; k++) EXPECT_NE(dense[list[k]], 0);
        return dense;
    }

    void expect_solves(const Vector &b)
    {
        const Vector x = solved(b, kt_ftran);
        const Vector y = solved(b, kt_btran);
        Vector product(rows);
        Vector transposed(rows);
        for (int k = 0; k < rows; k++) {
            for (kt_count p = start[basic[k]]; p < start[basic[k] + 1]; p++) {
                product[index[p]] += value[p] * x[k];
                transposed[k] += value[p] * y[index[p]];
            }
        }
        expect_near(product, b, 1e-8);
        expect_near(transposed, b, 1e-8);
    }

    void expect_solves()
    {
        expect_solves(unit(random.below(rows)));
        expect_solves(random.vector(rows));
    }

    void exchange_at_random()
    {
        const int entering = random.below(3 * rows);
        const Vector x = solved(column(entering), kt_ftran_entering);
        const auto by_size = [](double a, double b) { return std::abs(a) < std::abs(b); };
        const auto p = static_cast<int>(std::max_element(x.begin(), x.end(), by_size) - x.begin());
        solved(Vector(rows),
               [&](kt_lu *f, kt_sparse_vector *v) { kt_btran_leaving(f, p, v, p % 2); });
        ASSERT_NEAR(kt_update_pivot(lu.get()), x[p], 1e-9 * std::abs(x[p]));
        ASSERT_TRUE(kt_lu_update(lu.get(), p, x[p]));
        basic[p] = entering;
    }

    int rows;
    Indices basic;
    kt_context context{};

private:
    void add(const Vector &dense)
    {
        for (int i = 0; i < rows; i++) {
            if (dense[i] == 0) continue;
            index.push_back(i);
            value.push_back(dense[i]);
        }
        start.push_back(static_cast<kt_count>(index.size()));
    }

    Random random{1};
    std::vector<kt_count> start{0};
    Indices index;
    Vector value;
    std::unique_ptr<kt_lu, decltype(&kt_lu_free)> lu;
};

using Lu = testing::TestWithParam<LuShape>;

TEST_P(Lu, SolvesBeforeAndAfterUpdates)
{
    Factors f(GetParam());
    for (int round = 0; round < 2; round++) {
        const Indices before = f.basic;
        ASSERT_EQ(f.factor(before), f.rows);
        EXPECT_EQ(f.basic, before);
        f.expect_solves();
        for (int update = 1; update <= 60; update++) {
            f.exchange_at_random();
            if (update % 10 == 0) f.expect_solves();
        }
    }
}

TEST_P(Lu, RowsReplaceTheDependentColumns)
{
    Factors f(GetParam());
    Indices columns = f.basic;
    const int copies = f.rows / 10;
    for (int k = 0; k < copies; k++) columns[f.rows - 1 - k] = columns[k];
    ASSERT_EQ(f.factor(columns), f.rows - copies);
    for (int p = 0; p < f.rows; p++)
        EXPECT_TRUE(f.basic[p] == columns[p] || f.basic[p] >= 2 * f.rows);
    f.expect_solves();
}

TEST_P(Lu, AnyNumberOfColumnsGivesABasis)
{
    Factors f(GetParam());
    for (const int count : {0, f.rows / 2, f.rows + f.rows / 4}) {
        Indices columns(count);
        std::iota(columns.begin(), columns.end(), 0);
        EXPECT_EQ(f.factor(columns), std::min(count, f.rows));
        if (count < f.rows) f.expect_solves();
    }
}

INSTANTIATE_TEST_SUITE_P(Shapes, Lu,
                         testing::Values(LuShape{"one_row", 1, 1, 0}, LuShape{"dense", 70, 60, 0},
                                         LuShape{"with_fill", 400, 8, 0},
                                         LuShape{"with_long_columns", 600, 4, 5},
                                         LuShape{"hypersparse", 4500, 2, 0}),
                         [](const auto &info) { return std::string(info.param.name); });

TEST(LuLimits, AnInterruptOrTooMuchFillEndsAFactorization)
{
    Factors f({"", 400, 8, 0});
    const Indices columns = f.basic;
    EXPECT_EQ(f.factor(columns, 1e4), -1);
    EXPECT_EQ(f.factor(columns), f.rows);
    kt_set_interrupted(&f.context, true);
    EXPECT_EQ(f.factor(columns), -1);
}

} // namespace
