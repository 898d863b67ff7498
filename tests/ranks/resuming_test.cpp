// Checkpoints on PETSc, of a model that rank 0 holds and of one in blocks. Every rank runs these.
#include "ranks/blocks.hpp"
#include "support/allocations.hpp"
#include "support/check.hpp"
#include "support/files.hpp"
#include "support/generate.hpp"
#include "support/platform.hpp"

#include <gtest/gtest.h>

namespace resuming_test
{

enum class Held { by_first_rank, in_blocks, in_lopsided_blocks, alone };

class Resuming : public testing::TestWithParam<Held>
{
protected:
    // Only rank 0 names the file, and sets the options.
    Solver job(const Lp &lp, Held held, MPI_Comm comm = MPI_COMM_WORLD) const
    {
        Solver solver;
        EXPECT_EQ(kt_set_mpi_communicator(solver,
                                          MPI_Comm_c2f(held == Held::alone ? MPI_COMM_NULL : comm)),
                  KT_OK);
        const Cut cut = held == Held::in_blocks ? Cut::even : Cut::lopsided;
        const Arrays whole(lp);
        if (held == Held::in_blocks || held == Held::in_lopsided_blocks)
            EXPECT_EQ(kt_load_block(solver, Block(lp, World(comm), cut).get()), KT_OK);
        else if (is_first)
            EXPECT_EQ(kt_load(solver, &whole.lp), KT_OK);
        if (!is_first) return solver;
        solver.set("backend", held == Held::alone ? "cpu" : "petsc").set("crossover", "off");
        solver.set("checkpoint", path.c_str());
        return solver;
    }

    Solver job(const Lp &lp) const { return job(lp, GetParam()); }

    static double all_iterations(const Solver &solver)
    {
        return solver.statistic("resumed_iterations") + solver.statistic("iterations");
    }

    const World world;
    const bool is_first = world.rank == 0;
    const Generated model = with_optimum(1, {30, 50});
    const Folder folder{Folder::in_memory};
    const std::string path = folder.path("state");
};

TEST_P(Resuming, RunsWithASmallLimitEndAsOneRunDoes)
{
    const Lp cover = with_columns_moved(set_cover(1, {40, 600, 4}), 3); // It has a working set.
    for (const Lp &lp : {model.lp, cover, with_farkas_ray(1, {12, 20}),
                         with_improving_ray(1, {12, 20}), Lp().column(2).row(3, {1}, inf)}) {
        (void)std::remove(path.c_str());
        Solver unbroken = job(lp);
        const kt_status status = unbroken.set("checkpoint", "").solve();
        ASSERT_TRUE(kt_status_is_certified(status));
        Solver solver = job(lp);
        int runs = 1;
        while (solver.set("iteration_limit", "192").solve() == KT_ITERATION_LIMIT && runs < 500) {
            solver = job(lp);
            runs++;
        }
        EXPECT_EQ(kt_get_status(solver), status);
        EXPECT_EQ(job(lp).set("iteration_limit", "0").solve(), status) << "once it has finished";
        if (!is_first || status != KT_OPTIMAL) continue;
        const bool has_passed_at_a_stop = solver.statistic("iterations") == 192;
        EXPECT_LE(all_iterations(solver), unbroken.statistic("iterations"));
        if (has_passed_at_a_stop) continue;
        EXPECT_EQ(all_iterations(solver), unbroken.statistic("iterations"));
        EXPECT_EQ(solver.get(KT_PRIMAL), unbroken.get(KT_PRIMAL));
    }
}

TEST_P(Resuming, GoesOnWithAnyNumberOfRanks)
{
    for (int ranks = 1; ranks <= world.ranks; ranks++) {
        MPI_Comm some;
        MPI_Comm_split(MPI_COMM_WORLD, world.rank < ranks ? 0 : MPI_UNDEFINED, world.rank, &some);
        if (some == MPI_COMM_NULL) continue;
        Solver solver = job(model.lp, GetParam(), some);
        const Log log(solver);
        EXPECT_EQ(solver.set("iteration_limit", "30").solve(), KT_ITERATION_LIMIT);
        if (is_first) EXPECT_EQ(all_iterations(solver), 30 * ranks);
        EXPECT_FALSE(contains(log.info, "point alone")) << log.info;
        MPI_Comm_free(&some);
    }
    const Solver last = job(model.lp);
    EXPECT_EQ(last.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(last), model.objective, 1e-7 * std::abs(model.objective));
    if (is_first) EXPECT_EQ(last.statistic("resumed_iterations"), 30 * world.ranks);
}

// One process takes the interior-point method first, which ranks cannot go on with.
TEST_P(Resuming, GoesOnFromOneProcessAndBack)
{
    if (is_first)
        EXPECT_EQ(job(model.lp, Held::alone).set("iteration_limit", "2").solve(),
                  KT_ITERATION_LIMIT);
    Solver on_ranks = job(model.lp);
    const Log log(on_ranks);
    EXPECT_EQ(on_ranks.set("iteration_limit", "70").solve(), KT_ITERATION_LIMIT);
    if (!is_first) return;
    EXPECT_CONTAINS(log.info, "from its point alone");
    const Solver last = job(model.lp, Held::alone);
    const Log last_log(last);
    expect_optimal(model.lp, last, model.objective);
    EXPECT_EQ(last.statistic("resumed_iterations"), 72);
    EXPECT_CONTAINS(last_log.info, "Presolve");
    EXPECT_EQ(contains(last_log.info, "point alone"), GetParam() != Held::by_first_rank);
}

TEST_P(Resuming, ABadFileIsRefusedOnEveryRankAndLeft)
{
    EXPECT_EQ(job(model.lp).set("iteration_limit", "9").solve(), KT_ITERATION_LIMIT);
    const std::string whole = is_first ? read_file(path) : "";
    const auto expect_refusal = [&](const Lp &lp, const std::string &file, const char *cause) {
        folder.write("state", file);
        const Solver solver = job(lp);
        EXPECT_EQ(kt_solve(solver), KT_ERROR_FILE);
        EXPECT_CONTAINS(solver.message(), cause);
        EXPECT_EQ(read_file(path), file);
    };
    Lp other = model.lp;
    other.entries.back().value *= 2;
    expect_refusal(other, whole, "/state: the checkpoint is for another model");
    expect_refusal(model.lp, whole.substr(0, whole.size() / 2), "/state: the checkpoint is cut");
}

TEST_P(Resuming, ASaveThatFailsIsOnlyAWarning)
{
    auto vanishing = std::make_unique<Folder>();
    Solver solver = job(model.lp);
    solver.set("checkpoint", vanishing->path("state").c_str()).set("checkpoint_interval", "0");
    const auto remove_folder = [](void *kept, const kt_progress *) {
        static_cast<std::unique_ptr<Folder> *>(kept)->reset();
        return 0;
    };
    kt_set_progress_callback(solver, remove_folder, &vanishing);
    const Log log(solver);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    if (is_first) EXPECT_CONTAINS(log.warnings, "the checkpoint is not saved");
}

TEST_P(Resuming, NoFailureToAllocateHangsOrSpoilsTheFile)
{
    Solver solver = job(with_optimum(2, {6, 9}).lp);
    solver.set("presolve", "off").set("iteration_limit", "1");
    EXPECT_EQ(solver.solve(), KT_ITERATION_LIMIT);
    for (const int victim : {0, world.ranks - 1}) {
        const long before = allocations;
        EXPECT_EQ(solver.solve(), KT_ITERATION_LIMIT);
        int count = static_cast<int>(allocations - before);
        MPI_Bcast(&count, 1, MPI_INT, victim, MPI_COMM_WORLD);
        for (int k = 0; k < count; k++) {
            doomed = world.rank == victim ? allocations + k : -1;
            const kt_error error = kt_solve(solver);
            doomed = -1;
            EXPECT_TRUE(error == KT_OK || error == KT_ERROR_MEMORY) << solver.message();
        }
    }
    EXPECT_EQ(solver.set("iteration_limit", "-1").solve(), KT_OPTIMAL);
}

INSTANTIATE_TEST_SUITE_P(Petsc, Resuming,
                         testing::Values(Held::by_first_rank, Held::in_blocks,
                                         Held::in_lopsided_blocks));

} // namespace resuming_test
