// Runs tests under mpirun, with every Solver sharing the ranks. With --serve only rank 0 runs them,
// as it would alone, and the others just help it to solve.
#include "support/lp.hpp"
#include "support/platform.hpp"

#include <mpi.h>

#include <cstring>

namespace
{

// The others know nothing of rank 0 but the objective, so a last model carries this one.
constexpr double dismissal = 271828182.5;

void serve()
{
    const Solver solver;
    while (kt_get_objective(solver) != dismissal) kt_solve(solver);
}

void dismiss()
{
    Lp lp;
    lp.offset = dismissal;
    Solver(lp).solve();
}

int run_tests(int rank, bool others_serve)
{
    if (rank > 0 && others_serve) {
        serve();
        return 0;
    }
    const int status = RUN_ALL_TESTS();
    if (others_serve) dismiss();
    return status;
}

} // namespace

int main(int count, char **words)
{
    if (kt_set_mpi_communicator(Solver(), 0) != KT_ERROR_DEVICE) return 1; // MPI is not running
    int threading = 0;
    int rank = 0;
    MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    shared_communicator = MPI_Comm_c2f(MPI_COMM_WORLD);
    testing::InitGoogleTest(&count, words);
    const int status = run_tests(rank, count > 1 && std::strcmp(words[1], "--serve") == 0);
    MPI_Finalize();
    return status;
}
