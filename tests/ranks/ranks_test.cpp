// Every rank runs each of these. They use EXPECT alone, as a rank that left early would hang the
// rest.
#include "support/generate.hpp"
#include "support/platform.hpp"

#include <dlfcn.h>
#include <dmumps_c.h>
#include <mpi.h>

#include <cmath>
#include <functional>

namespace
{

enum Job { analyse = 1, factor = 2, substitute = 3 };

// These see each call of MUMPS by the plug-in.
std::function<void(DMUMPS_STRUC_C &)> before_mumps;
std::function<void(DMUMPS_STRUC_C &)> after_mumps;

} // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
void dmumps_c(DMUMPS_STRUC_C *mumps)
{
    static const auto real = reinterpret_cast<decltype(&dmumps_c)>(dlsym(RTLD_NEXT, "dmumps_c"));
    if (before_mumps) before_mumps(*mumps);
    real(mumps);
    if (after_mumps) after_mumps(*mumps);
}

namespace
{

int &slack_of(DMUMPS_STRUC_C &mumps)
{
    return mumps.icntl[13];
}

class Ranks : public testing::Test
{
protected:
    void SetUp() override
    {
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks);
        solver.set("threads", "1");
        if (rank == 0) load(model.lp);
    }

    void TearDown() override { before_mumps = after_mumps = nullptr; }

    void load(const Lp &lp) const
    {
        const Arrays arrays(lp);
        EXPECT_EQ(kt_load(solver, &arrays.lp), KT_OK);
    }

    void expect_optimum() const
    {
        EXPECT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_NEAR(kt_get_objective(solver), model.objective, 1e-7 * std::abs(model.objective));
    }

    void expect_error(kt_error error, const std::string &cause) const
    {
        EXPECT_EQ(kt_solve(solver), error);
        EXPECT_CONTAINS(solver.message(), cause);
        EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
    }

    const Generated model = with_optimum(1, {200, 400});
    Solver solver;
    int rank = 0;
    int ranks = 0;
};

TEST_F(Ranks, OnlyTheFirstNeedsTheModelAndHasTheResults)
{
    const Log log(solver);
    expect_optimum();
    Vector x(model.lp.columns());
    EXPECT_EQ(kt_get_vector(solver, KT_PRIMAL, x.data(), model.lp.columns()),
              rank == 0 ? KT_OK : KT_ERROR_UNAVAILABLE);
    if (rank > 0) {
        EXPECT_EQ(kt_write_json(solver, "/dev/null"), KT_ERROR_UNAVAILABLE);
        EXPECT_EQ(solver.message(), "only rank 0 has the results");
        EXPECT_EQ(log.info + log.warnings, "");
        return;
    }
    EXPECT_STREQ(kt_get_backend(solver), "mumps");
    EXPECT_STREQ(kt_get_kkt(solver), "mumps");
    EXPECT_EQ(solver.statistic("ranks"), ranks);
    EXPECT_CONTAINS(log.info, "\nRank " + std::to_string(ranks - 1) + "    factor ");
}

TEST_F(Ranks, AllLearnOfInfeasibilityAndUnboundedness)
{
    if (rank == 0) load(with_farkas_ray(2, {30, 50}));
    EXPECT_EQ(solver.solve(), KT_INFEASIBLE);
    if (rank == 0) load(with_improving_ray(3, {30, 50}));
    EXPECT_EQ(solver.solve(), KT_UNBOUNDED);
}

TEST_F(Ranks, AllMayHoldTheModelAndChangeIt)
{
    load(Lp().column(1).column(2).row(1, {1, 1}, inf));
    solver.set("presolve", "off");
    for (const double cost : {1.0, 1.5, 3.0}) {
        EXPECT_EQ(kt_change_costs(solver, 1, nullptr, &cost), KT_OK);
        EXPECT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_NEAR(kt_get_objective(solver), std::min(cost, 2.0), 1e-7);
    }
}

TEST_F(Ranks, PartsOfTheWorldSolveTheirOwnModels)
{
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, -rank, &part);
    const Generated own = with_optimum(5 + rank % 2, {60, 90});
    load(own.lp);
    EXPECT_EQ(kt_set_mpi_communicator(solver, MPI_Comm_c2f(part)), KT_OK);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), own.objective, 1e-7 * std::abs(own.objective));
    MPI_Comm_free(&part);
}

TEST_F(Ranks, TheCallersMessagesAreLeftAlone)
{
    int received = -1;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    expect_optimum();
    MPI_Send(&rank, 1, MPI_INT, (rank + 1) % ranks, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    EXPECT_EQ(received, (rank + ranks - 1) % ranks);
}

TEST_F(Ranks, TheFirstMayFactorAloneAndTheSharingCanEnd)
{
    for (const char *backend : {"cpu", "mumps", "cpu"}) {
        if (rank == 0) solver.set("backend", backend);
        expect_optimum();
        EXPECT_STREQ(kt_get_backend(solver), rank == 0 ? backend : nullptr);
    }
    EXPECT_EQ(kt_set_mpi_communicator(solver, MPI_Comm_c2f(MPI_COMM_NULL)), KT_OK);
    EXPECT_EQ(kt_solve(solver), rank == 0 ? KT_OK : KT_ERROR_UNAVAILABLE);
}

TEST_F(Ranks, AHandleThatNamesNothingIsRefused)
{
    EXPECT_EQ(kt_set_mpi_communicator(solver, 123456), KT_ERROR_ARGUMENT);
    expect_optimum();
}

TEST_F(Ranks, AnErrorOnTheFirstEndsAll)
{
    if (rank == 0) solver.set("kkt", "cudss");
    expect_error(KT_ERROR_OPTION, "'kkt' needs a GPU, but the back end is mumps");
    const Solver empty;
    EXPECT_EQ(kt_solve(empty), KT_ERROR_UNAVAILABLE);
    EXPECT_CONTAINS(empty.message(), "there is no model");
    solver.set("kkt", "auto");
    expect_optimum();
}

TEST_F(Ranks, UnderAutoTheRootGoesOnByPdhgIfTheFactorFitsNowhere)
{
    if (rank == ranks - 1) solver.set("memory_limit", rank ? "0.01" : "inf");
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    if (rank == 0 && ranks > 1) EXPECT_STREQ(kt_get_method(solver), "pdhg");
}

TEST_F(Ranks, ALimitOnAnyEndsAll)
{
    solver.set("method", "hsd");
    for (int limited = 0; limited < ranks; limited++) {
        if (rank == limited) solver.set("time_limit", "0");
        EXPECT_EQ(solver.solve(), KT_TIME_LIMIT);
        solver.set("time_limit", "inf");
        if (rank == limited) solver.set("memory_limit", "0.01");
        expect_error(KT_ERROR_MEMORY,
                     limited ? "rank " + std::to_string(limited) + " would need" : "would need");
        solver.set("memory_limit", "inf");
    }
    expect_optimum();
}

TEST_F(Ranks, AnInterruptOnAnyEndsAllWhateverTheyAreDoing)
{
    for (int interrupted = 0; interrupted < ranks; interrupted++) {
        for (int calls_before = 0; calls_before < 12; calls_before++) {
            int calls = 0;
            before_mumps = [&](DMUMPS_STRUC_C &) {
                if (calls++ == calls_before && rank == interrupted) kt_interrupt(solver);
            };
            EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
            EXPECT_TRUE(std::isfinite(kt_get_objective(solver)));
        }
    }
    before_mumps = nullptr;
    expect_optimum();
}

TEST_F(Ranks, AFailureOfMumpsEndsAll)
{
    solver.set("method", "hsd");
    for (const Job job : {analyse, factor, substitute}) {
        for (const int code : {-13, -3}) {
            after_mumps = [&](DMUMPS_STRUC_C &mumps) {
                if (mumps.job != job) return;
                mumps.infog[0] = code;
                mumps.info[0] = rank == 1 ? code : -1;
                mumps.info[1] = 1;
            };
            expect_error(code == -13 ? KT_ERROR_MEMORY : KT_ERROR_DEVICE,
                         "on rank 1 (MUMPS's INFOG(1) is " + std::to_string(code));
        }
    }
    after_mumps = nullptr;
    expect_optimum();
}

// Pivoting, which the plug-in leaves off, puts off pivots until they outgrow the prediction.
TEST_F(Ranks, AFactorThatIsShortOfWorkSpaceIsMadeAgain)
{
    int shortages = 0;
    before_mumps = [](DMUMPS_STRUC_C &mumps) { mumps.cntl[0] = mumps.job == factor ? 0.5 : 0.01; };
    after_mumps = [&](DMUMPS_STRUC_C &mumps) { shortages += mumps.infog[0] < 0; };
    const Generated larger = with_optimum(2, {400, 800});
    load(larger.lp);
    EXPECT_EQ(solver.set("form", "whole").solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), larger.objective, 1e-7 * std::abs(larger.objective));
    EXPECT_GT(shortages, 0);
}

TEST_F(Ranks, SoIsOneThatLeavesASolveShort)
{
    int slack = 0;
    after_mumps = [&](DMUMPS_STRUC_C &mumps) {
        if (mumps.job == factor) slack = slack_of(mumps);
        if (mumps.job == substitute && slack < 100) mumps.infog[0] = -11;
    };
    expect_optimum();
    EXPECT_GE(slack, 100);
}

TEST_F(Ranks, TheWorkSpaceGrowsOnlySoFar)
{
    solver.set("method", "hsd");
    after_mumps = [](DMUMPS_STRUC_C &mumps) {
        if (mumps.job == factor) mumps.infog[0] = -9;
    };
    expect_error(KT_ERROR_MEMORY, "still short of work space");
    solver.set("memory_limit", "20");
    expect_error(KT_ERROR_MEMORY, "for its share of the factor, but the memory limit is 20 MB");
}

TEST_F(Ranks, TheOrderIsOurs)
{
    constexpr int given_order = 1;
    int used = -1;
    after_mumps = [&](DMUMPS_STRUC_C &mumps) {
        if (mumps.job == analyse) used = mumps.infog[6];
    };
    expect_optimum();
    EXPECT_EQ(used, given_order);
}

} // namespace
