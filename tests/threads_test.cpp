// Presolve, postsolve and the check share their loops among threads, and no result may show it.
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace
{

template <typename T> void append_bytes(std::string &bytes, const T *values, kt_count count)
{
    bytes.append(reinterpret_cast<const char *>(values), count * sizeof(T));
}

struct ThreadedRun {
    std::string problem;  // its bytes
    std::string solution; // those of a postsolved point, and of its check
    kt_index variables;
};

std::string postsolve_and_check(const kt_presolved &presolved, int threads)
{
    const kt_model &model = *presolved.model;
    const Vector point = Random(1).vector(presolved.problem.variables);
    kt_solution solution;
    kt_solution_init(&solution, &model);
    const kt_check check = kt_check_new(&solution.pool, &model, 1e-8, threads);
    kt_postsolve_primal(&presolved, point.data(), 2, solution.vector[KT_PRIMAL]);
    kt_postsolve_dual(&presolved, point.data(), 2, solution.vector[KT_ROW_DUAL]);
    kt_set_reduced_costs(&check, KT_OPTIMAL_PAIR, &solution);
    const kt_check_result result = kt_check_certificate(&check, KT_OPTIMAL_PAIR, &solution);
    std::string bytes;
    for (const kt_vector which : {KT_PRIMAL, KT_ROW_DUAL, KT_REDUCED_COST})
        append_bytes(bytes, solution.vector[which], kt_vector_length(&model, which));
    for (const double figure : {result.worst, result.excess, result.objective, result.errors.primal,
                                result.errors.dual, result.errors.gap, 1.0 * result.variable})
        append_bytes(bytes, &figure, 1);
    kt_solution_free(&solution);
    return bytes;
}

ThreadedRun run_on_threads(const Solver &solver, int threads)
{
    kt_context context;
    kt_context_init(&context);
    context.threads = threads;
    kt_presolved presolved;
    EXPECT_EQ(kt_presolve_model(&presolved, &model_of(solver), {0, 1e-8, true}, &context), KT_OK);
    EXPECT_FALSE(presolved.has_conflict);
    const kt_problem &problem = presolved.problem;
    const kt_sparse &a = problem.off_diagonal;
    ThreadedRun run{{}, postsolve_and_check(presolved, threads), problem.variables};
    append_bytes(run.problem, a.start, problem.variables + 1);
    append_bytes(run.problem, a.index, kt_sparse_entries(&a));
    append_bytes(run.problem, a.value, kt_sparse_entries(&a));
    append_bytes(run.problem, problem.cost, problem.columns);
    for (const double *vector : {problem.lower, problem.upper, presolved.unit})
        append_bytes(run.problem, vector, problem.variables);
    append_bytes(run.problem, presolved.model_index, problem.variables);
    kt_presolved_free(&presolved);
    return run;
}

// Returns the number of variables that presolve removes.
int expect_same_on_any_threads(const Lp &lp)
{
    const Solver solver(lp);
    const ThreadedRun alone = run_on_threads(solver, 1);
    const ThreadedRun shared = run_on_threads(solver, 3);
    EXPECT_TRUE(shared.problem == alone.problem);
    EXPECT_TRUE(shared.solution == alone.solution);
    return lp.rows() + lp.columns() - alone.variables;
}

// One of its equations follows from the others.
Lp balanced_transport(int side)
{
    Lp lp;
    Random random(1);
    lp.row_lower = lp.row_upper = Vector(2 * static_cast<size_t>(side), 1);
    for (int j = 0; j < side * side; j++) {
        lp.column(random.uniform(1, 2));
        lp.entries.push_back({j / side, j, 1});
        lp.entries.push_back({side + j % side, j, 1});
    }
    return lp;
}

TEST(Threads, EveryKindOfReductionIsTheSame)
{
    for (const int per_column : {2, 4})
        EXPECT_GT(expect_same_on_any_threads(
                      in_other_units(with_optimum(1, {20000, 50000, per_column, 2, 2}).lp, 1, 2)),
                  5000);
}

TEST(Threads, AFoldedProblemIsTheSame)
{
    EXPECT_GT(expect_same_on_any_threads(lifted(with_optimum(1, {500, 900, 6}).lp, 40, 1)), 54000);
}

TEST(Threads, ARenumberedProblemIsTheSame)
{
    Lp path;
    const int length = 150000;
    path.row_lower = Vector(length, 1);
    path.row_upper = Vector(length, inf);
    for (int j = 0; j < length; j++) {
        path.column(1 + j % 3 / 8.0);
        for (const int step : {0, 1, 2})
            path.entries.push_back({(j + step) % length, j, 1.0 + step});
    }
    expect_same_on_any_threads(permuted(path, 1));
}

TEST(Threads, ADependentEquationIsFound)
{
    EXPECT_GE(expect_same_on_any_threads(balanced_transport(200)), 1);
}

TEST(Threads, TheRunsOfASliceCoverItOnce)
{
    for (const kt_index length : {0, 1, 5, 4095, 4096, 100003})
        for (const kt_count entries : {0, 10000000}) {
            const kt_slice slice = kt_slice_of(7, 7 + length, entries);
            EXPECT_LE(slice.runs, KT_MAX_RUNS);
            kt_index next = 7;
            for (int run = 0; run < slice.runs; run++)
                KT_FOR_RUN (k, slice, run) ASSERT_EQ(k, next++);
            EXPECT_EQ(next, 7 + length);
        }
}

// min sum x + 5 with x_j >= 1 as rows: x = y = 1.
TEST(Threads, TheCheckFindsAnErrorInAnyRun)
{
    const int count = 40000;
    Lp lp;
    lp.offset = 5;
    lp.row_lower = Vector(count, 1);
    lp.row_upper = Vector(count, inf);
    for (int j = 0; j < count; j++) lp.column(1).entries.push_back({j, j, 1});
    const Solver solver(lp);
    kt_solution pair;
    kt_solution_init(&pair, &model_of(solver));
    const kt_check check = kt_check_new(&pair.pool, &model_of(solver), 1e-8, 3);
    const auto check_with = [&](int k, double x, double y) {
        std::fill_n(pair.vector[KT_PRIMAL], count, 1);
        std::fill_n(pair.vector[KT_ROW_DUAL], count, 1);
        pair.vector[KT_PRIMAL][k] = x;
        pair.vector[KT_ROW_DUAL][k] = y;
        kt_set_reduced_costs(&check, KT_OPTIMAL_PAIR, &pair);
        return kt_check_certificate(&check, KT_OPTIMAL_PAIR, &pair);
    };
    EXPECT_EQ(check_with(0, 1, 1).defect, KT_NO_DEFECT);
    EXPECT_EQ(check_with(0, 1, 1).objective, count + 5);
    for (const int k : {0, count / 2 - 1, count / 2, count - 1}) {
        EXPECT_EQ(check_with(k, 1 - 1e-6, 1).defect, KT_PRIMAL_ERROR);
        EXPECT_EQ(check_with(k, NAN, 1).defect, KT_PRIMAL_ERROR);
        EXPECT_EQ(check_with(k, 1, 1 + 1e-6).defect, KT_DUAL_ERROR);
        EXPECT_EQ(check_with(k, 1, -1).defect, KT_DUAL_ERROR);
        EXPECT_DOUBLE_EQ(check_with(k, 2, 1).errors.gap, 1.0 / (count + 7));
    }
    kt_solution_free(&pair);
}

} // namespace
