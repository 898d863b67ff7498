/* kappatau-mpi: `kappatau solve` on every rank of an MPI job. kappatau starts it for the back ends
 * mumps and petsc, and so needs no MPI itself. Only rank 0 reads, prints and writes. */
#include "cli/signals.h"
#include "cli/solve.h"
#include "cli/startup.h"

#include <mpi.h>
#include <string.h>

enum { COMPLAINT_SIZE = 4096 };

/* Ranks other than 0 write their errors here. */
static char complaint[COMPLAINT_SIZE];

/* Gives every rank the status of the first that has failed, and has rank 0 print its cause. */
static exit_status agree(exit_status own, int rank)
{
    struct {
        int is_well;
        int rank;
    } first = {own == EXIT_DONE, rank};
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_2INT, MPI_MINLOC, MPI_COMM_WORLD);
    if (first.is_well) return EXIT_DONE;
    int status = (int)own;
    MPI_Bcast(&status, 1, MPI_INT, first.rank, MPI_COMM_WORLD);
    MPI_Bcast(complaint, COMPLAINT_SIZE, MPI_CHAR, first.rank, MPI_COMM_WORLD);
    if (rank == 0 && first.rank > 0) (void)fprintf(stderr, "rank %d: %s", first.rank, complaint);
    return (exit_status)status;
}

static exit_status parse(kt_solver *solver, char **words, request *asked)
{
    if (!solver) return library_error(NULL, KT_ERROR_MEMORY);
    if (!words[0] || strcmp(words[0], "solve") != 0)
        return usage_error("on ranks there is only 'kappatau solve MODEL --backend mumps|petsc'");
    TRY(parse_request(words + 1, solver, asked));
    const kt_error error = kt_set_mpi_communicator(solver, MPI_Comm_c2f(MPI_COMM_WORLD));
    return error == KT_OK ? EXIT_DONE : library_error(solver, error);
}

static exit_status solve(kt_solver *solver, char **words, int rank)
{
    request asked = {0};
    TRY(agree(parse(solver, words, &asked), rank));
    int wants_help = asked.help;
    MPI_Allreduce(MPI_IN_PLACE, &wants_help, 1, MPI_INT, MPI_LOR, MPI_COMM_WORLD);
    if (wants_help) return rank == 0 ? show_help() : EXIT_DONE;
    if (rank > 0) asked = (request){0};
    observers watching;
    TRY(agree(prepare_solve(solver, &asked, &watching), rank));
    return agree(finish_solve(solver, &asked, &watching), rank);
}

int main(int count, char **words)
{
    if (count == 0) return EXIT_BAD_INPUT;
    TRY(start_command());
    catch_stop_signals();
    int threading = 0;
    int rank = 0;
    MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank > 0) divert_errors(complaint, sizeof complaint);
    kt_solver *solver = kt_create();
    const exit_status status = solve(solver, words + 1, rank);
    forget_solver();
    kt_free(solver);
    (void)fflush(stdout); /* once one rank has ended badly, mpirun may kill the rest */
    MPI_Finalize();
    return (int)status;
}
