// Adding and deleting rows and columns on a handle.
#include "support/check.hpp"
#include "support/edits.hpp"
#include "support/reading.hpp"

namespace
{

class EditSequence : public testing::TestWithParam<unsigned>
{
};

TEST_P(EditSequence, GivesTheModelThatALoadWould)
{
    Editor editor(GetParam(), GetParam() % 2 == 0);
    for (int step = 0; step < 1500 && !HasFailure(); step++) {
        editor.step();
        editor.expect_same_outline();
        if (editor.random.chance(0.01)) expect_same_model(editor.solver, Solver(editor.lp));
    }
    expect_same_model(editor.solver, Solver(editor.lp));
}

TEST_P(EditSequence, ReSolvesAgreeWithFreshSolves)
{
    const std::pair<const char *, const char *> ways[] = {
        {"method", "simplex"}, {"crossover", "on"}, {"method", "hsd"}};
    const auto [option, value] = ways[GetParam() % 3];
    Editor editor(GetParam(), false);
    ASSERT_EQ(kt_set_option(editor.solver, option, value), KT_OK);
    editor.add(false, 20);
    editor.add(true, 10);
    for (int round = 0; round < 60 && !HasFailure(); round++) {
        SCOPED_TRACE(round);
        for (int steps = editor.random.below(4); steps >= 0; steps--) editor.step();
        const Solver fresh(editor.lp);
        const kt_status status = fresh.solve();
        ASSERT_EQ(editor.solver.solve(), status);
        expect_solution(editor.lp, editor.solver, status, kt_get_objective(fresh));
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, EditSequence, testing::Range(0U, 12U));

class Growth : public testing::Test
{
protected:
    void SetUp() override { ASSERT_EQ(kt_read(solver, example("bakery.mps").c_str()), KT_OK); }

    kt_error add_row(std::vector<kt_index> index, Vector value, double upper = 1,
                     const char *name = nullptr) const
    {
        const kt_count start[] = {0, static_cast<kt_count>(index.size())};
        return kt_add_rows(solver, 1, nullptr, &upper, start, index.data(), value.data(),
                           name ? &name : nullptr);
    }

    kt_error add_named_rows(std::vector<const char *> names) const
    {
        return kt_add_rows(solver, static_cast<kt_index>(names.size()), nullptr, nullptr, nullptr,
                           nullptr, nullptr, names.data());
    }

    kt_error delete_rows(std::vector<kt_index> rows) const
    {
        return kt_delete_rows(solver, static_cast<kt_index>(rows.size()), rows.data());
    }

    std::string row_names() const
    {
        std::string all;
        for (kt_index i = 0; i < kt_rows(solver); i++)
            all += kt_row_name(solver, i) + std::string(" ");
        return all;
    }

    const kt_solver &handle() const { return *static_cast<kt_solver *>(solver); }

    const kt_model &model() const
    {
        EXPECT_EQ(kt_require_model(solver), KT_OK);
        return handle().model;
    }

    void expect_refusal(kt_error error, kt_error code, const std::string &cause) const
    {
        EXPECT_EQ(error, code);
        EXPECT_EQ(solver.message(), cause);
    }

    Solver solver;
};

TEST_F(Growth, ACutAndANewProductChangeTheOptimum)
{
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    ASSERT_EQ(add_row({1}, {1}, 0, "no_cake"), KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 860, 1e-4);

    const double profit = 7;
    const double most = 2;
    ASSERT_EQ(
        kt_add_columns(solver, 1, &profit, nullptr, &most, nullptr, nullptr, nullptr, nullptr),
        KT_OK);
    ASSERT_EQ(delete_rows({kt_find_row(solver, "no_cake")}), KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    expect_near(solver.get(KT_PRIMAL), {12, 6, 10, 2}, 1e-5);
    EXPECT_STREQ(model().name, "bakery");
    EXPECT_STREQ(model().objective_name, "profit");
}

TEST_F(Growth, DefaultsAreThoseOfALoad)
{
    const double huge = 1e20;
    ASSERT_EQ(kt_delete_rows(solver, 4, nullptr), KT_OK);
    ASSERT_EQ(kt_delete_columns(solver, 2, nullptr), KT_OK);
    ASSERT_EQ(
        kt_add_columns(solver, 1, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr),
        KT_OK);
    ASSERT_EQ(add_row({1, 0}, {0, 2}, huge), KT_OK);
    EXPECT_EQ(kt_nonzeros(solver), 1);
    EXPECT_EQ(describe(model()), "max 32 rolls[0,10] 0 C1[0,inf]; R0: -inf <= 2 rolls <= inf");
}

TEST_F(Growth, AColumnCanBeCopiedFromTheSolversOwnArrays)
{
    kt_lp lp;
    ASSERT_EQ(kt_get_model(solver, &lp), KT_OK);
    for (int copies = 0; copies < 100; copies++)
        ASSERT_EQ(kt_add_columns(solver, 1, lp.cost, lp.column_lower, lp.column_upper, lp.start,
                                 lp.index, lp.value, nullptr),
                  KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 1010, 1e-4);
}

TEST_F(Growth, MissingNamesAreThoseOfAFileAndAreDistinct)
{
    solver = Solver(Lp().column(1).row(0, {1}, 1).row(0, {1}, 2).row(0, {1}, 3));
    ASSERT_EQ(delete_rows({1}), KT_OK);
    expect_refusal(add_named_rows({"R1"}), KT_ERROR_MODEL, "names[0] repeats 'R1'");
    EXPECT_EQ(kt_row_name(solver, 0), nullptr);
    ASSERT_EQ(add_named_rows({"R3"}), KT_OK);
    ASSERT_EQ(add_row({0}, {1}), KT_OK);
    ASSERT_EQ(add_row({0}, {1}), KT_OK);
    EXPECT_EQ(row_names(), "R0 R1 R3 R3_1 R4 ");
    EXPECT_EQ(kt_find_row(solver, "R1"), 1);
    EXPECT_EQ(model().row.upper[1], 3);
    EXPECT_EQ(row_names(), "R0 R1 R3 R3_1 R4 ");
}

TEST_F(Growth, ANameOutlastsTheSolveThatAppliesADeletion)
{
    ASSERT_EQ(delete_rows({0}), KT_OK);
    const char *name = kt_row_name(solver, 0);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_STREQ(name, "oven");
}

TEST_F(Growth, BadInputIsRefusedAndChangesNothing)
{
    const std::string before = describe(model());
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const kt_error bad = KT_ERROR_MODEL;
    expect_refusal(add_row({0, 3}, {1, 1}), bad, "index[1] is 3, out of range for 3 columns");
    expect_refusal(add_row({2, 0, 2}, {1, 1, 1}), bad, "index[2] repeats column 2 in row 0");
    expect_refusal(add_row({0}, {NAN}), bad, "value[0] is NaN");
    expect_refusal(add_row({0}, {1}, NAN), bad, "upper[0] is NaN");
    expect_refusal(add_row({0}, {1}, -inf), bad, "upper[0] is -inf, an infinity on the wrong side");
    expect_refusal(add_named_rows({"new", "oven"}), bad, "names[1] repeats 'oven'");
    expect_refusal(add_named_rows({"new", "other", "new"}), bad, "names[2] repeats 'new'");
    expect_refusal(add_named_rows({"new", nullptr}), bad, "names[1] is NULL");
    expect_refusal(delete_rows({0, 4}), KT_ERROR_ARGUMENT, "rows[1] is 4, out of range for 4 rows");
    expect_refusal(delete_rows({2, 0, 2}), KT_ERROR_ARGUMENT, "row 2 is listed twice");
    const auto add_columns = [&](kt_index count, std::vector<kt_count> start, double cost = 0) {
        const Vector costs(2, cost);
        return kt_add_columns(solver, count, costs.data(), nullptr, nullptr, start.data(), nullptr,
                              nullptr, nullptr);
    };
    expect_refusal(add_columns(-1, {0}), KT_ERROR_ARGUMENT, "count is -1, which is negative");
    expect_refusal(add_columns(1, {1, 1}), bad, "start[0] is 1, not 0");
    expect_refusal(add_columns(2, {0, 1, 0}), bad, "start[2] is less than start[1]");
    expect_refusal(add_columns(1, {0, 1}), bad,
                   "start promises entries, but index or value is NULL");
    expect_refusal(add_columns(1, {0, 0}, inf), bad, "cost[0] is infinite");
    expect_refusal(add_columns(INT32_MAX - 3, {0}), bad,
                   "rows and columns together must number less than 2147483647");
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    EXPECT_EQ(kt_find_row(solver, "new"), -1);
    EXPECT_EQ(kt_find_row(solver, "orders"), 3);
    EXPECT_FALSE(handle().edits.is_open);
    EXPECT_EQ(describe(model()), before);
    EXPECT_EQ(kt_delete_rows(Solver(), 0, nullptr), KT_ERROR_UNAVAILABLE);
    EXPECT_EQ(kt_delete_columns(nullptr, 0, nullptr), KT_ERROR_ARGUMENT);
}

TEST_F(Growth, AShortRowOfAWideModelIsCheckedAlike)
{
    solver = Solver(set_cover(1, {10, 200}));
    expect_refusal(add_row({7, 200}, {1, 1}), KT_ERROR_MODEL,
                   "index[1] is 200, out of range for 200 columns");
    expect_refusal(add_row({7, 3, 7, 1}, {1, 1, 1, 1}), KT_ERROR_MODEL,
                   "index[2] repeats column 7 in row 0");
    EXPECT_EQ(add_row({7, 3, 1}, {1, 1, 1}), KT_OK);
}

TEST_F(Growth, ManySmallCallsLeaveTheMatrixAloneUntilItIsNeeded)
{
    solver = Solver(set_cover(1, {3000, 6000}));
    const double *entries = handle().model.matrix.value;
    const kt_count nonzeros = kt_nonzeros(solver);
    for (kt_index k = 0; k < 1000; k++) {
        const std::string name = "cut" + std::to_string(k);
        const double bound = k;
        ASSERT_EQ(add_row({k, k + 1}, {1, 1}, 1, name.c_str()), KT_OK);
        const kt_index row = kt_find_row(solver, name.c_str());
        ASSERT_EQ(kt_change_row_bounds(solver, 1, &row, nullptr, &bound), KT_OK);
        ASSERT_EQ(delete_rows(k % 2 ? std::vector<kt_index>{row - 1} : std::vector<kt_index>{}),
                  KT_OK);
        ASSERT_EQ(handle().model.matrix.value, entries);
    }
    EXPECT_EQ(kt_nonzeros(solver), nonzeros + 1000);
    EXPECT_STREQ(kt_row_name(solver, 3499), "cut999");
    EXPECT_EQ(model().row.upper[3499], 999);
}

TEST_F(Growth, WhatIsAddedAndDeletedAgainDoesNotPileUp)
{
    for (int round = 0; round < 20000; round++) {
        ASSERT_EQ(add_row({0, 1}, {1, 1}, 1, "cut"), KT_OK);
        ASSERT_EQ(delete_rows({4}), KT_OK);
        ASSERT_LT(handle().edits.of[true].used, 1000);
    }
    EXPECT_EQ(row_names(), "flour oven labour orders ");
}

TEST_F(Growth, TheStartPointFollows)
{
    const Vector x{1, 2, 3};
    const Vector y{4, 5, 6, 7};
    const kt_index cake = 1;
    ASSERT_EQ(kt_set_start(solver, x.data(), y.data()), KT_OK);
    ASSERT_EQ(add_row({0}, {1}), KT_OK);
    ASSERT_EQ(kt_delete_columns(solver, 1, &cake), KT_OK);
    ASSERT_EQ(delete_rows({2, 0}), KT_OK);
    ASSERT_EQ(model().rows, 3);
    const double *point = handle().start.point;
    EXPECT_EQ(Vector(point, point + 4), (Vector{1, 3, 5, 7}));
    EXPECT_TRUE(std::isnan(point[4]));
    EXPECT_EQ(handle().start.basis, nullptr);
}

TEST_F(Growth, TheStartBasisFollows)
{
    const kt_basis_status columns[] = {KT_BASIS_BASIC, KT_BASIS_BASIC, KT_BASIS_UPPER};
    const kt_basis_status rows[] = {KT_BASIS_BASIC, KT_BASIS_UPPER, KT_BASIS_UPPER, KT_BASIS_BASIC};
    const Vector lower{-1, -5, -inf, -inf};
    const Vector upper{2, -3, 9, inf};
    ASSERT_EQ(kt_set_basis(solver, columns, 3, rows, 4), KT_OK);
    ASSERT_EQ(kt_add_columns(solver, 4, nullptr, lower.data(), upper.data(), nullptr, nullptr,
                             nullptr, nullptr),
              KT_OK);
    ASSERT_EQ(add_row({0}, {1}), KT_OK);
    ASSERT_EQ(kt_delete_columns(solver, 1, nullptr), KT_OK);
    ASSERT_EQ(delete_rows({0}), KT_OK);
    ASSERT_EQ(model().columns, 6);
    const uint8_t *basis = handle().start.basis;
    EXPECT_EQ(std::vector<int>(basis, basis + 10),
              (std::vector<int>{1, 2, 0, 2, 2, 3, 2, 2, 1, 1}));
    EXPECT_FALSE(handle().start.basis_is_given);
}

TEST(Renaming, KeepsTheResultsAndGivesTheOthersTheNamesOfFiles)
{
    const Solver solver(with_interior(1, {3, 4}));
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const kt_index some[] = {2, 0};
    const char *const names[] = {"last", "first"};
    ASSERT_EQ(kt_rename_rows(solver, 2, some, names), KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    EXPECT_EQ(kt_find_row(solver, "last"), 2);
    EXPECT_STREQ(kt_row_name(solver, 1), "R1");
    EXPECT_EQ(kt_column_name(solver, 0), nullptr);

    const char *const swapped[] = {kt_row_name(solver, 0), kt_row_name(solver, 2)};
    ASSERT_EQ(kt_rename_rows(solver, 2, some, swapped), KT_OK);
    EXPECT_STREQ(kt_row_name(solver, 0), "last");
    EXPECT_EQ(kt_find_row(solver, "first"), 2);

    ASSERT_EQ(kt_delete_columns(solver, 1, nullptr), KT_OK);
    ASSERT_EQ(kt_rename_columns(solver, 2, nullptr, names), KT_OK);
    EXPECT_EQ(kt_find_column(solver, "first"), 1);
    EXPECT_STREQ(kt_column_name(solver, 2), "C2");
}

TEST(Renaming, ABadCallChangesNoName)
{
    const Solver solver(with_interior(1, {3, 4}));
    const char *const names[] = {"a", "b", "a", nullptr};
    const kt_index twice[] = {1, 1};
    const kt_index third = 2;
    ASSERT_EQ(kt_rename_rows(solver, 2, nullptr, names), KT_OK);
    EXPECT_EQ(kt_rename_rows(solver, 1, &third, names), KT_ERROR_MODEL);
    EXPECT_CONTAINS(solver.message(), "two rows would be named 'a'");
    EXPECT_EQ(kt_rename_rows(solver, 3, nullptr, names + 1), KT_ERROR_MODEL);
    EXPECT_CONTAINS(solver.message(), "names[2] is NULL");
    EXPECT_EQ(kt_rename_rows(solver, 2, twice, names), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_rename_rows(solver, 4, nullptr, names), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_rename_rows(solver, 1, nullptr, nullptr), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_rename_columns(nullptr, 0, nullptr, nullptr), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_rename_columns(solver, 0, nullptr, nullptr), KT_OK);
    EXPECT_EQ(kt_column_name(solver, 0), nullptr);
    EXPECT_STREQ(kt_row_name(solver, 0), "a");
    EXPECT_STREQ(kt_row_name(solver, 2), "R2");
}

} // namespace
