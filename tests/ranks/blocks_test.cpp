// Models that the ranks give in blocks. Every rank runs each of these.
#include "ranks/blocks.hpp"

#include "support/allocations.hpp"
#include "support/check.hpp"
#include "support/files.hpp"
#include "support/generate.hpp"
#include "support/internal.hpp"
#include "support/platform.hpp"

#include <gtest/gtest.h>

#include <regex>
#include <set>

extern "C" {
#include "presolve/block_problem.h"
}

namespace
{

class Blocks : public testing::Test
{
protected:
    void SetUp() override
    {
        join_blocks = [this](const Vector &own) { return world.joined(own); };
    }

    void TearDown() override { join_blocks = nullptr; }

    void load(const Lp &lp, Cut cut = Cut::even) const
    {
        EXPECT_EQ(kt_load_block(solver, Block(lp, world, cut).get()), KT_OK) << solver.message();
    }

    // Only the last rank's block is spoilt.
    void expect_refusal(const std::function<void(Block &)> &spoil, const std::string &cause) const
    {
        Block block(model.lp, world);
        if (world.rank == world.ranks - 1) spoil(block);
        EXPECT_EQ(kt_load_block(solver, &block.lp), KT_ERROR_MODEL);
        EXPECT_CONTAINS(solver.message(), cause);
        if (world.ranks > 1)
            EXPECT_CONTAINS(solver.message(), "rank " + std::to_string(world.ranks - 1) + ": ");
    }

    const World world;
    const Generated model = with_optimum(1, {30, 50});
    Solver solver;
};

// What the library does around a solve, for tests of its parts.
struct Attached {
    Attached(const Lp &lp, const World &world)
    {
        kt_solver *handle = solver;
        EXPECT_EQ(kt_set_mpi_communicator(solver, MPI_Comm_c2f(world.comm)), KT_OK);
        EXPECT_EQ(kt_load_block(solver, Block(lp, world).get()), KT_OK);
        EXPECT_EQ(
            handle->ranks.mpi->open(&communicator, MPI_Comm_c2f(world.comm), &handle->context),
            KT_OK);
        EXPECT_EQ(kt_attach_block(&handle->model, communicator), KT_OK);
    }
    ~Attached() { communicator->ops->free(communicator); }
    Attached(const Attached &) = delete;
    Attached &operator=(const Attached &) = delete;

    Solver solver;
    kt_communicator *communicator = nullptr;
};

TEST_F(Blocks, BoundsThatCrossByRoundingMeetOnEveryRank)
{
    // The last rank owns the columns, and the first has them as ghosts.
    Lp lp;
    lp.column(1, 0.1 + 0.2, 0.3).column(2).column(3);
    lp.row(1, {1, 1, 0}, inf).row(0.1 + 0.2, {0, 0, 1}, 0.3).row(1e-17, {0, 0, 0}, 1e-17);
    load(lp, Cut::lopsided);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 2.6, 1e-6);
}

TEST_F(Blocks, EachStatusHasItsCertificate)
{
    for (unsigned seed = 0; seed < 12; seed++) {
        SCOPED_TRACE(seed);
        const Decided decided = of_any_status(seed, {12, 20});
        load(decided.lp, seed % 4 == 3 ? Cut::lopsided : Cut::even);
        expect_solution(decided.lp, solver, decided.status, decided.objective);
        EXPECT_STREQ(kt_get_backend(solver), "petsc");
    }
}

TEST_F(Blocks, FixedColumnsFreeRowsAndCrossedBounds)
{
    Lp lp = Lp().column(3, 2, 2).column(1).column(5, -1, -1);
    lp.row(4, {1, 1, 1}, inf).row(-inf, {1, 0, 7}, inf).row(-inf, {}, 1).offset = 10;
    load(lp);
    expect_optimal(lp, solver, 10 + 6 + 3 - 5);
    load(lp.column(0, 1, 0));
    EXPECT_EQ(solver.solve(), KT_INFEASIBLE);
    load(Lp());
    expect_optimal(Lp(), solver, 0);
}

TEST_F(Blocks, AWorkingSetSpansTheRanks)
{
    const Lp cover = set_cover(1, {60, 900});
    const Solver whole(cover);
    EXPECT_EQ(kt_set_mpi_communicator(whole, MPI_Comm_c2f(MPI_COMM_NULL)), KT_OK);
    EXPECT_EQ(whole.solve(), KT_OPTIMAL);
    load(cover);
    const Log log(solver);
    expect_optimal(cover, solver, kt_get_objective(whole));
    if (world.rank > 0) EXPECT_EQ(log.info, "");
    if (world.rank == 0 && world.ranks == 1)
        EXPECT_TRUE(std::regex_search(log.info, std::regex("  [1-6]?[0-9]% "))) << log.info;
}

TEST_F(Blocks, SizesAndChangesAreTheRanksOwn)
{
    Lp lp = with_interior(4, {20, 30});
    const Block block(lp, world);
    load(lp);
    EXPECT_EQ(kt_rows(solver), block.lp.rows);
    EXPECT_EQ(kt_columns(solver), block.lp.columns);
    EXPECT_EQ(kt_nonzeros(solver), block.start.back());
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);

    // A column that becomes fixed moves the bounds of other ranks' rows.
    lp.column_lower[0] = lp.column_upper[0] = solver.get(KT_PRIMAL)[0];
    for (double &cost : lp.cost) cost *= 2;
    const double objective = 2 * (kt_get_objective(solver) - lp.offset) + lp.offset;
    EXPECT_EQ(kt_change_costs(solver, block.lp.columns, nullptr, block.lp.cost), KT_OK);
    EXPECT_EQ(kt_change_column_bounds(solver, block.lp.columns, nullptr, block.lp.column_lower,
                                      block.lp.column_upper),
              KT_OK);
    if (world.rank == 1) EXPECT_EQ(kt_set_start(solver, nullptr, nullptr), KT_OK);
    expect_optimal(lp, solver, objective);
}

TEST_F(Blocks, AChangeOnOneRankStartsAllWarm)
{
    const Block block(model.lp, world);
    load(model.lp);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    const double cold = solver.statistic("iterations");
    if (world.rank == 0)
        EXPECT_EQ(kt_change_costs(solver, block.lp.columns, nullptr, block.lp.cost), KT_OK);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_LT(solver.statistic("iterations"), cold / 4);
}

TEST_F(Blocks, CallsThatNeedTheWholeModelAreRefused)
{
    load(model.lp);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    kt_lp lp;
    kt_iis_result iis;
    const kt_index first = 0;
    const double one = 1;
    for (const kt_error error :
         {kt_get_model(solver, &lp), kt_write_json(solver, "/dev/null"),
          kt_write_model(solver, "/dev/null", KT_FORMAT_MPS), kt_delete_rows(solver, 1, nullptr),
          kt_add_rows(solver, 1, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr),
          kt_change_entries(solver, 1, &first, &first, &one), kt_change_sense(solver, KT_MAXIMIZE),
          kt_change_offset(solver, 1), kt_rename_rows(solver, 0, nullptr, nullptr),
          kt_find_iis(solver, nullptr, nullptr, &iis)})
        EXPECT_EQ(error, KT_ERROR_UNAVAILABLE);
    for (const auto &[name, value, usual] : {std::tuple{"crossover", "on", "auto"},
                                             {"backend", "cpu", "auto"},
                                             {"method", "hsd", "auto"},
                                             {"mu", "1", "0"}}) {
        if (world.rank == 0) solver.set(name, value);
        EXPECT_EQ(kt_solve(solver), KT_ERROR_OPTION) << name;
        solver.set(name, usual);
    }
}

TEST_F(Blocks, ABadBlockFailsOnEveryRankAndTheModelStays)
{
    load(model.lp);
    expect_refusal([](Block &b) { b.whole.index.back() = 50; },
                   "is 50, out of range for 50 columns");
    expect_refusal([](Block &b) { b.whole.value.back() = NAN; }, "is NaN");
    expect_refusal([](Block &b) { b.lp.layout = KT_CSC; }, "KT_CSR");
    if (world.ranks > 1) expect_refusal([](Block &b) { b.lp.offset++; }, "differs from rank 0's");
    EXPECT_EQ(kt_load_block(solver, world.rank == 0 ? nullptr : Block(model.lp, world).get()),
              KT_ERROR_ARGUMENT);
    expect_optimal(model.lp, solver, model.objective);
}

TEST_F(Blocks, MustBeOfOneModel)
{
    const Solver other;
    load(model.lp);
    EXPECT_EQ(kt_load_block(other, Block(model.lp, world).get()), KT_OK);
    if (world.ranks > 1) {
        EXPECT_EQ(kt_solve(world.rank == 1 ? other : solver), KT_ERROR_MODEL);
        const Arrays whole(model.lp);
        if (world.rank == 1) EXPECT_EQ(kt_load(solver, &whole.lp), KT_OK);
        EXPECT_EQ(kt_solve(solver), KT_ERROR_MODEL);
        EXPECT_CONTAINS(solver.message(), "do not hold the blocks of one model");
    }
    EXPECT_EQ(kt_set_mpi_communicator(other, MPI_Comm_c2f(MPI_COMM_NULL)), KT_OK);
    EXPECT_EQ(kt_solve(other), KT_ERROR_MODEL);
    EXPECT_EQ(kt_load_block(other, Block(model.lp, world).get()), KT_ERROR_UNAVAILABLE);
}

TEST_F(Blocks, AStopOnAnyRankEndsAllWithAPoint)
{
    load(model.lp);
    for (int stopper = 0; stopper < world.ranks; stopper++) {
        if (world.rank == stopper) solver.set("time_limit", "0");
        EXPECT_EQ(solver.solve(), KT_TIME_LIMIT);
        solver.set("time_limit", "inf");
        const auto at_third_check = [](void *, const kt_progress *p) -> int {
            return p->iteration > 150;
        };
        if (world.rank == stopper) kt_set_progress_callback(solver, at_third_check, nullptr);
        EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
        kt_set_progress_callback(solver, nullptr, nullptr);
        EXPECT_NEAR(kt_get_objective(solver),
                    dot(model.lp.cost, solver.get(KT_PRIMAL)) + model.lp.offset, 1e-9);
    }
}

TEST_F(Blocks, EachFailureToAllocateEndsAll)
{
    const Lp lp = set_cover(2, {6, 40});
    const Block block(lp, world);
    solver.set("tolerance", "1e-3");
    int failures = 0;
    for (kt_error error = KT_ERROR_MEMORY; error == KT_ERROR_MEMORY; failures++) {
        doomed = world.rank == world.ranks - 1 ? allocations + failures : -1;
        error = kt_load_block(solver, &block.lp);
        if (!error) error = kt_solve(solver);
        doomed = -1;
        EXPECT_TRUE(error == KT_OK || error == KT_ERROR_MEMORY) << solver.message();
    }
    EXPECT_GT(failures, 100);
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
}

// ---- The parts ----

kt_check_result check_of(const kt_model &model, kt_certificate certificate, double *x, double *y)
{
    kt_pool pool{};
    const kt_check check = kt_check_new(&pool, &model, 1e-8, 1);
    Vector z(model.columns);
    kt_solution candidate{};
    candidate.vector[KT_PRIMAL] = candidate.vector[KT_PRIMAL_RAY] = x;
    candidate.vector[KT_ROW_DUAL] = candidate.vector[KT_DUAL_RAY] = y;
    candidate.vector[KT_REDUCED_COST] = z.data();
    kt_set_reduced_costs(&check, certificate, &candidate);
    const kt_check_result result = kt_check_certificate(&check, certificate, &candidate);
    kt_pool_free(&pool);
    return result;
}

TEST_F(Blocks, TheCheckIsThatOfTheWholeModel)
{
    join_blocks = nullptr;
    Random random(1);
    std::set<kt_defect> defects;
    for (unsigned seed = 0; seed < 60; seed++) {
        const Decided decided = of_any_status(seed, {15, 25});
        const Lp lp = in_other_units(decided.lp, seed, 2);
        const Solver whole(lp);
        EXPECT_EQ(kt_set_mpi_communicator(whole, MPI_Comm_c2f(MPI_COMM_NULL)), KT_OK);
        EXPECT_EQ(whole.solve(), decided.status);
        const kt_certificate certificate = decided.status == KT_OPTIMAL      ? KT_OPTIMAL_PAIR
                                           : decided.status == KT_INFEASIBLE ? KT_FARKAS_RAY
                                                                             : KT_IMPROVING_RAY;
        Vector x(lp.columns());
        Vector y(lp.rows());
        if (certificate != KT_FARKAS_RAY) x = whole.get(kt_first_vector(certificate));
        if (certificate != KT_IMPROVING_RAY)
            y = whole.get(certificate == KT_FARKAS_RAY ? KT_DUAL_RAY : KT_ROW_DUAL);
        Vector &spoilt = random.chance(0.5) ? x : y;
        spoilt[random.below(15)] += random.sign() * 1e-6 * random.decades(4);

        const Attached attached(lp, world);
        const Block block(lp, world);
        const kt_check_result wanted = check_of(model_of(whole), certificate, x.data(), y.data());
        const kt_check_result found = check_of(model_of(attached.solver), certificate,
                                               &x[block.first_column], &y[block.first_row]);
        EXPECT_EQ(found.defect, wanted.defect) << seed;
        EXPECT_NEAR(found.worst, wanted.worst, 1e-6 * (1 + wanted.worst)) << seed;
        defects.insert(wanted.defect);
    }
    EXPECT_GE(defects.size(), 4U);
}

// By the model's columns, then by its rows; 0 where the problem has no variable.
Vector units_of(const Lp &lp, const World &world)
{
    const Attached attached(lp, world);
    const kt_model &model = model_of(attached.solver);
    kt_presolved presolved;
    EXPECT_EQ(kt_scale_block(&presolved, &model, 0, attached.communicator->context), KT_OK);
    Vector own(model.columns + model.rows);
    for (kt_index k = 0; k < presolved.problem.variables; k++)
        own[presolved.model_index[k]] = presolved.unit[k];
    kt_presolved_free(&presolved);
    Vector all = world.joined({own.begin(), own.begin() + model.columns});
    for (const double unit : world.joined({own.begin() + model.columns, own.end()}))
        all.push_back(unit);
    return all;
}

TEST_F(Blocks, TheScalingIsThatOfOneRank)
{
    const Lp lp = in_other_units(model.lp, 1, 3);
    const Vector units = units_of(lp, world);
    EXPECT_EQ(units, units_of(lp, World(MPI_COMM_SELF)));
    EXPECT_GT(std::set<double>(units.begin(), units.end()).size(), 10U);
}

} // namespace
