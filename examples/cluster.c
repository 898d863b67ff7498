/* Solves a model on the ranks of a communicator: mpirun -n 2 cluster MODEL */
#include <kappatau.h>

#include <mpi.h>
#include <stdio.h>

static int solve(const char *path, MPI_Comm communicator)
{
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    kt_solver *solver = kt_create();
    kt_error error = kt_set_mpi_communicator(solver, MPI_Comm_c2f(communicator));
    if (!error && rank == 0) error = kt_read(solver, path);

    /* All ranks must solve, or none. */
    int failures = error != KT_OK;
    MPI_Allreduce(MPI_IN_PLACE, &failures, 1, MPI_INT, MPI_SUM, communicator);
    if (!failures) error = kt_solve(solver);

    if (error)
        (void)fprintf(stderr, "rank %d: %s\n", rank, kt_error_message(solver));
    else if (!failures && rank == 0)
        printf("%s on %s: objective %.2f\n", kt_status_name(kt_get_status(solver)),
               kt_get_backend(solver), kt_get_objective(solver));
    kt_free(solver);
    return failures || error;
}

int main(int count, char **words)
{
    int threading = 0;
    MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &threading);
    const int status = solve(count > 1 ? words[1] : "bakery.mps", MPI_COMM_WORLD);
    MPI_Finalize();
    return status;
}
