// What every executor owes an engine that works on columns and rows apart, with no KKT solver.
#include "support/generate.hpp"
#include "support/internal.hpp"
#include "support/platform.hpp"

#include <numeric>
#include <set>

extern "C" {
#include "pdhg/kernels.h"
}

namespace
{

class Executor : public OnPlatform
{
protected:
    static Vector part(const Vector &all, const kt_problem &problem, kt_extent extent)
    {
        const auto first = all.begin() + kt_extent_start(&problem, extent);
        return {first, first + kt_extent_length(&problem, extent)};
    }
};

TEST_P(Executor, EachOneWayProductIsItsHalfOfTheTwoWayProduct)
{
    for (const Shape shape : {Shape{1, 1}, Shape{7, 30}, Shape{9000, 5000}}) {
        const Bench bench(with_interior(1, shape));
        const Vector point = Random(1).vector(bench.problem.variables);
        const Vector expected = bench.multiply(point);
        kt_executor *executor = bench.backend.executor;
        for (const auto &[to, from] : {std::pair{KT_COLUMNS, KT_ROWS},
                                       {KT_ROWS, KT_COLUMNS},
                                       {KT_VARIABLES, KT_VARIABLES}}) {
            const double *in = bench.new_vector(part(point, bench.problem, from), from);
            double *out = kt_new_vector(executor, to);
            ASSERT_EQ(executor->ops->multiply(executor, to, out, in), KT_OK);
            expect_near(bench.download(out, to), part(expected, bench.problem, to), 1e-12);
        }
    }
}

// The residual kernel splits its sums by kind, so it shows which variables were visited.
TEST_P(Executor, AKernelOverColumnsOrRowsVisitsThoseAloneAndCountsFromZero)
{
    const Bench bench(with_interior(2, {9000, 5000}));
    kt_executor *executor = bench.backend.executor;
    for (const kt_extent extent : {KT_COLUMNS, KT_ROWS}) {
        const kt_index length = kt_extent_length(&bench.problem, extent);
        const double *ones = bench.new_vector(Vector(length, 1), extent);
        double *residual = kt_new_vector(executor, extent);
        kt_kernel kernel = kt_kkt_residual_kernel;
        kernel.extent = extent;
        const kt_kkt_residual_args args{residual, ones, 5, 0, ones, ones, ones, ones, {1, 1}};
        kt_reductions sums{};
        ASSERT_EQ(
            kt_collect_after(executor, executor->ops->launch(executor, &kernel, &args, &sums)),
            KT_OK);
        EXPECT_EQ(bench.download(residual, extent), Vector(length, 4));
        EXPECT_EQ(sums.sum[KT_SUM_COLUMN_BIAS], extent == KT_COLUMNS ? length : 0);
        EXPECT_EQ(sums.sum[KT_SUM_ROW_BIAS], extent == KT_ROWS ? length : 0);
    }
}

// The sanitizers and the emulator catch a vector that is freed twice, or a wrong one that is freed.
TEST_P(Executor, ReleasingAVectorLeavesTheOthersAsTheyWere)
{
    const Bench bench(with_interior(3, {20, 30}));
    kt_executor *executor = bench.backend.executor;
    const Vector y = Random(1).vector(kt_extent_length(&bench.problem, KT_ROWS));
    double *first = bench.new_vector(y, KT_ROWS);
    double *second = kt_new_vector(executor, KT_ROWS);
    double *third = bench.new_vector(y, KT_ROWS);
    ASSERT_EQ(executor->ops->copy(executor, KT_ROWS, second, first), KT_OK);
    ASSERT_EQ(executor->ops->release(executor, first), KT_OK);
    ASSERT_EQ(executor->ops->clear(executor, KT_ROWS, third), KT_OK);
    EXPECT_EQ(bench.download(third, KT_ROWS), Vector(y.size()));
    ASSERT_EQ(executor->ops->release(executor, third), KT_OK);
    EXPECT_EQ(bench.download(second, KT_ROWS), y);
}

// ---- Sweeps ----

struct Pattern {
    const char *name;
    int columns;
    std::vector<std::set<int>> rows;
};

// Each row has the next of the lengths, in a cycle.
Pattern random_pattern(const char *name, int rows, int columns, const std::vector<size_t> &lengths)
{
    Random random(1);
    Pattern pattern{name, columns, std::vector<std::set<int>>(rows)};
    for (int i = 0; i < rows; i++)
        while (pattern.rows[i].size() < lengths[i % lengths.size()])
            pattern.rows[i].insert(random.below(columns));
    return pattern;
}

std::vector<Pattern> patterns_of_every_tile()
{
    return {
        random_pattern("no rows", 0, 5, {}),
        random_pattern("no entries", 3, 5, {0}),
        random_pattern("one entry", 1, 1, {1}),
        random_pattern("empty and short rows", 5003, 3001, {0, 1, 2, 3, 2, 7, 0}),
        random_pattern("rows about the longest slice", 61, 400, {126, 127, 128, 129, 5}),
        random_pattern("wide indices, very long rows", 27, 70000, {3, 3, 9, 3, 0, 3, 3, 20011})};
}

enum class Values { alike, floats, doubles, mixed };

double value_at(Values values, int row, int column)
{
    if (values == Values::mixed) values = static_cast<Values>(row / 20 % 3);
    if (values == Values::alike) return -0.3;
    return ((row * 7 + column * 13) % 31 - 15.5) / (values == Values::floats ? 16 : 17);
}

// An executor for exactly this matrix, with no scaling, whose variables are of every kind.
struct MatrixBench {
    MatrixBench(const Pattern &pattern, Values values, int threads = 1)
    {
        const int columns = pattern.columns;
        std::vector<std::vector<kt_index>> lines(columns + pattern.rows.size());
        for (size_t k = columns; k < lines.size(); k++) {
            for (const int j : pattern.rows[k - columns]) {
                lines[k].push_back(j);
                lines[j].push_back(static_cast<kt_index>(k));
            }
        }
        for (const auto &line : lines) {
            index.insert(index.end(), line.begin(), line.end());
            start.push_back(static_cast<kt_count>(index.size()));
        }
        problem.columns = columns;
        problem.variables = static_cast<kt_index>(lines.size());
        set_values(values);
        set_bounds(0);
        open(threads);
    }
    ~MatrixBench() { kt_close_backend(&backend); }
    MatrixBench(const MatrixBench &) = delete;
    MatrixBench &operator=(const MatrixBench &) = delete;

    void set_values(Values values)
    {
        value.resize(index.size());
        for (kt_index k = 0; k < problem.variables; k++)
            for (kt_count p = start[k]; p < start[k + 1]; p++)
                value[p] = value_at(values, std::max(k, index[p]) - problem.columns,
                                    std::min(k, index[p]));
        kt_sparse &matrix = problem.off_diagonal;
        matrix.outer = matrix.inner = problem.variables;
        matrix.start = start.data();
        matrix.index = index.data();
        matrix.value = value.data();
    }

    // The kinds change every few variables. A row with no finite bound becomes an equality.
    void set_bounds(int first_kind)
    {
        lower.resize(problem.variables);
        upper.resize(problem.variables);
        for (kt_index k = 0; k < problem.variables; k++) {
            const int kind = (first_kind + k / 11) % 4;
            lower[k] = kind & 1 ? -0.25 : -inf;
            upper[k] = kind & 2 ? 0.5 : inf;
            if (k >= problem.columns && kind == 0) lower[k] = upper[k] = 0.125;
        }
        problem.lower = lower.data();
        problem.upper = upper.data();
    }

    void open(int threads)
    {
        kt_context_init(&context);
        context.threads = threads;
        const Solver solver(Lp{});
        const kt_options &options = static_cast<kt_solver *>(solver)->options;
        backend.problem = &problem;
        backend.context = &context;
        backend.device.settings = kt_device_settings_of(&options, nullptr);
        if (kt_choose_device(&backend.device, &options, &context) != KT_OK ||
            kt_open_executor(&backend) != KT_OK)
            throw std::runtime_error(context.message);
        executor = backend.executor;
    }

    double *new_vector(const Vector &values) const
    {
        double *vector = kt_new_vector(executor, KT_VARIABLES);
        EXPECT_EQ(executor->ops->upload(executor, KT_VARIABLES, vector, values.data()), KT_OK);
        return vector;
    }

    Vector download(const double *vector) const
    {
        Vector values(problem.variables);
        EXPECT_EQ(executor->ops->download(executor, KT_VARIABLES, values.data(), vector), KT_OK);
        return values;
    }

    Vector multiply(const Vector &values) const
    {
        double *out = kt_new_vector(executor, KT_VARIABLES);
        EXPECT_EQ(executor->ops->multiply(executor, KT_VARIABLES, out, new_vector(values)), KT_OK);
        return download(out);
    }

    std::vector<kt_count> start{0};
    std::vector<kt_index> index;
    Vector value, lower, upper;
    kt_problem problem{};
    kt_context context{};
    kt_backend backend{};
    kt_executor *executor = nullptr;
};

// Two sweeps that give out = a [0 A'; A 0] in - b out, half by half. The vectors may be the same.
struct Products {
    Products(const MatrixBench &bench, double *out, const double *in, double a, double b)
    {
        const kt_index n = bench.problem.columns;
        const double *ones = bench.new_vector(Vector(bench.problem.variables, 1));
        args[KT_COLUMNS] = {ones, out, a, b};
        args[KT_ROWS] = {ones + n, out + n, a, b};
        sweeps[KT_COLUMNS] = {&kt_lanczos_columns_kernel, in + n, &args[KT_COLUMNS]};
        sweeps[KT_ROWS] = {&kt_lanczos_rows_kernel, in, &args[KT_ROWS]};
    }

    kt_lanczos_args args[KT_REPEATED_SWEEPS]{};
    kt_sweep sweeps[KT_REPEATED_SWEEPS]{};
};

// Returns the products, and then each half's sum of their squares.
Vector multiply_by_sweeps(const MatrixBench &bench, const Vector &in)
{
    kt_executor *executor = bench.executor;
    double *out = kt_new_vector(executor, KT_VARIABLES);
    const Products products(bench, out, bench.new_vector(in), 1, 0);
    kt_reductions sums[KT_REPEATED_SWEEPS]{};
    for (const kt_extent half : {KT_COLUMNS, KT_ROWS})
        EXPECT_EQ(executor->ops->sweep(executor, products.sweeps[half], &sums[half]), KT_OK);
    Vector result = bench.download(out);
    for (const kt_reductions &half : sums) result.push_back(half.sum[KT_SUM_LANCZOS_SQUARES]);
    return result;
}

void expect_sweeps_to_multiply(const MatrixBench &bench)
{
    const Vector in = Random(2).vector(bench.problem.variables);
    const Vector actual = multiply_by_sweeps(bench, in);
    const Vector expected = bench.multiply(in);
    expect_near({actual.begin(), actual.end() - 2}, expected, 1e-10);
    for (const kt_extent half : {KT_COLUMNS, KT_ROWS}) {
        const double *first = expected.data() + kt_extent_start(&bench.problem, half);
        const double squares =
            std::inner_product(first, first + kt_extent_length(&bench.problem, half), first, 0.0);
        EXPECT_NEAR(actual[expected.size() + half], squares, 1e-10 * squares);
    }
}

// PDHG's iteration from a random state, on the executor and by its formulas on the host.
class Iteration
{
public:
    explicit Iteration(const MatrixBench &on) : bench(on)
    {
        Random random(3);
        const kt_index variables = bench.problem.variables;
        host = {random.vector(variables),
                bench.lower,
                bench.upper,
                Vector(variables, 0.01),
                random.vector(variables),
                random.vector(variables),
                Vector(variables)};
        for (const Vector &values : host) device.push_back(bench.new_vector(values));
    }

    // Every scalar differs from one repetition to the next, and from one call to the next.
    void repeat(int count)
    {
        std::vector<kt_scalars> scalars(count);
        for (kt_scalars &each : scalars) {
            each.value[KT_PRIMAL_STEP_SIZE] = 1 / (1 + 0.01 * ++taken);
            each.value[KT_DUAL_STEP_SIZE] = 0.5 + 0.001 * taken;
            each.value[KT_ANCHOR_SHARE] = 1.0 / (taken + 1);
        }
        const kt_pdhg_vectors x = vectors_from(device, 0);
        const kt_pdhg_vectors y = vectors_from(device, bench.problem.columns);
        const kt_sweep sweeps[] = {{&kt_primal_step_kernel, y.point, &x},
                                   {&kt_dual_step_kernel, x.reflected, &y}};
        ASSERT_EQ(bench.executor->ops->repeat(bench.executor, sweeps, scalars.data(), &count),
                  KT_OK);
        for (int i = 0; i < count; i++) iterate_on_host(scalars[i]);
        EXPECT_EQ(count, scalars.size());
    }

    Vector point() const { return bench.download(device[POINT]); }
    const Vector &expected_point() const { return host[POINT]; }

private:
    enum { COST, LOWER, UPPER, WEIGHT, POINT, ANCHOR, REFLECTED };

    static kt_pdhg_vectors vectors_from(const std::vector<double *> &all, kt_index first)
    {
        kt_pdhg_vectors vectors{};
        vectors.cost = all[COST];
        vectors.lower = all[LOWER] + first;
        vectors.upper = all[UPPER] + first;
        vectors.weight = all[WEIGHT] + first;
        vectors.point = all[POINT] + first;
        vectors.anchor = all[ANCHOR] + first;
        vectors.reflected = all[REFLECTED] + first;
        return vectors;
    }

    void iterate_on_host(const kt_scalars &scalars)
    {
        std::vector<double *> all;
        for (Vector &values : host) all.push_back(values.data());
        const kt_problem &problem = bench.problem;
        const kt_pdhg_vectors x = vectors_from(all, 0);
        const kt_pdhg_vectors y = vectors_from(all, problem.columns);
        kt_reductions dropped{};
        for (kt_index k = 0; k < problem.variables; k++) {
            const int kind = kt_kind_at(&problem, k);
            const double *in = all[k < problem.columns ? POINT : REFLECTED];
            const kt_sweep_input input{kt_sparse_dot(&problem.off_diagonal, k, in), scalars};
            if (k < problem.columns)
                kt_primal_step_at(&x, {k, kind}, input, &dropped);
            else
                kt_dual_step_at(&y, {k - problem.columns, kind}, input, &dropped);
        }
    }

    const MatrixBench &bench;
    std::vector<Vector> host;
    std::vector<double *> device;
    int taken = 0;
};

TEST_P(Executor, ASweepGetsTheProductInEveryFormatAndAfterEachReload)
{
    for (const Pattern &pattern : patterns_of_every_tile()) {
        SCOPED_TRACE(pattern.name);
        MatrixBench bench(pattern, Values::alike);
        expect_sweeps_to_multiply(bench);
        for (const Values values : {Values::floats, Values::doubles, Values::mixed}) {
            bench.set_values(values);
            ASSERT_EQ(bench.executor->ops->reload(bench.executor, true), KT_OK);
            expect_sweeps_to_multiply(bench);
        }
        if (!bench.index.empty()) EXPECT_GT(bench.executor->sweep_bytes, 0);
    }
}

TEST_P(Executor, RepeatGivesTheBitsOfItsSweepsInTurn)
{
    for (const Pattern &pattern : patterns_of_every_tile()) {
        SCOPED_TRACE(pattern.name);
        const MatrixBench bench(pattern, Values::mixed);
        kt_executor *executor = bench.executor;
        const Vector start = Random(1).vector(bench.problem.variables);
        double *swept = bench.new_vector(start);
        double *repeated = bench.new_vector(start);
        const kt_scalars scalars[3]{};
        const Products one_by_one(bench, swept, swept, 0.5, 0.25);
        for (int k = 0; k < 3 * KT_REPEATED_SWEEPS; k++)
            ASSERT_EQ(executor->ops->sweep(executor, one_by_one.sweeps[k % 2], nullptr), KT_OK);
        int count = 3;
        const Products at_once(bench, repeated, repeated, 0.5, 0.25);
        ASSERT_EQ(executor->ops->repeat(executor, at_once.sweeps, scalars, &count), KT_OK);
        EXPECT_EQ(bench.download(repeated), bench.download(swept));
        EXPECT_NE(bench.download(repeated), start);
    }
}

// Nothing waits between the calls, and there are more counts than a device keeps graphs.
TEST_P(Executor, EachRepetitionHasItsOwnScalarsAndEachCallItsOwnVectors)
{
    const MatrixBench bench(random_pattern("", 90, 300, {4, 0, 9}), Values::doubles);
    Iteration first(bench);
    Iteration second(bench);
    for (const int count : {5, 5, 0, 1, 2, 3, 4, 6, 5, 1, int{KT_MAX_REPETITIONS}}) {
        first.repeat(count);
        second.repeat(count);
        first.repeat(count);
    }
    expect_near(first.point(), first.expected_point(), 1e-10);
    expect_near(second.point(), second.expected_point(), 1e-10);
}

TEST_P(Executor, RepeatSeesTheEntriesOfAReloadAfterARest)
{
    MatrixBench bench(random_pattern("", 90, 300, {4, 0, 9}), Values::alike);
    Iteration iteration(bench);
    for (const Values values : {Values::floats, Values::doubles, Values::alike}) {
        iteration.repeat(4);
        expect_near(iteration.point(), iteration.expected_point(), 1e-12);
        ASSERT_EQ(kt_rest_backend(&bench.backend), KT_OK);
        bench.set_values(values);
        ASSERT_TRUE(kt_wake_backend(&bench.backend));
        ASSERT_EQ(kt_reload_backend(&bench.backend, true), KT_OK);
    }
}

TEST_P(Executor, RepeatSeesTheKindsOfAReload)
{
    MatrixBench bench(random_pattern("", 90, 300, {4, 0, 9}), Values::doubles);
    for (const int first_kind : {0, 1}) {
        bench.set_bounds(first_kind);
        ASSERT_EQ(bench.executor->ops->reload(bench.executor, false), KT_OK);
        Iteration iteration(bench);
        iteration.repeat(4);
        expect_near(iteration.point(), iteration.expected_point(), 1e-12);
    }
}

TEST_P(Executor, ANaNInOneSweepDoesNotReachTheNext)
{
    const MatrixBench bench(random_pattern("", 20, 30, {3}), Values::doubles);
    kt_executor *executor = bench.executor;
    double *spoiled = bench.new_vector(Vector(bench.problem.variables, NAN));
    const Products products(bench, spoiled, spoiled, 1, 0);
    for (const kt_sweep &sweep : products.sweeps)
        ASSERT_EQ(executor->ops->sweep(executor, sweep, nullptr), KT_OK);
    expect_sweeps_to_multiply(bench);
}

TEST_P(Executor, SweepsGiveTheSameBitsOnAnyNumberOfThreads)
{
    const Pattern pattern = random_pattern("", 30000, 70000, {3, 3, 0, 8, 1, 3, 20});
    std::vector<Vector> results;
    for (const int threads : {1, 2, 3}) {
        const MatrixBench bench(pattern, Values::mixed, threads);
        Iteration iteration(bench);
        iteration.repeat(3);
        expect_near(iteration.point(), iteration.expected_point(), 1e-12);
        results.push_back(multiply_by_sweeps(bench, iteration.point()));
        EXPECT_TRUE(results.back() == results.front()) << threads << " threads";
    }
}

RUN_ON(Executor, (Platforms{on_cpu, on_emulated_cusolver, on_gpu_cusolver}));

} // namespace
