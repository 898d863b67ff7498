/* Solves a model that no rank holds whole: mpirun -n 4 blocks
 *
 * Stations stand on a ring. Each one's own staff and its next neighbour's must add up to 2, and
 * the staff is to be least. */
#include <kappatau.h>

#include <mpi.h>
#include <stdio.h>

enum { STATIONS = 101 }; /* on each rank */

static kt_error solve(kt_solver *solver, int rank, int ranks)
{
    kt_count start[STATIONS + 1] = {0};
    kt_index index[2 * STATIONS];
    double value[2 * STATIONS];
    double cost[STATIONS];
    double need[STATIONS];
    for (int i = 0, p = 0; i < STATIONS; i++) {
        for (int step = 0; step < 2; step++, p++) {
            index[p] = (rank * STATIONS + i + step) % (ranks * STATIONS); /* a global column */
            value[p] = 1;
        }
        start[i + 1] = p;
        cost[i] = 1;
        need[i] = 2;
    }
    const kt_lp block = {.rows = STATIONS,
                         .columns = STATIONS,
                         .layout = KT_CSR,
                         .start = start,
                         .index = index,
                         .value = value,
                         .cost = cost,
                         .row_lower = need};
    double staff[STATIONS];
    kt_error error = kt_set_mpi_communicator(solver, MPI_Comm_c2f(MPI_COMM_WORLD));
    if (!error) error = kt_load_block(solver, &block);
    if (!error) error = kt_solve(solver);
    if (!error) error = kt_get_vector(solver, KT_PRIMAL, staff, STATIONS); /* this rank's own */
    if (!error && rank == 0)
        printf("%s: %.2f in all, and %.2f at the first station\n",
               kt_status_name(kt_get_status(solver)), kt_get_objective(solver), staff[0]);
    return error;
}

int main(int count, char **words)
{
    int threading = 0;
    int rank = 0;
    int ranks = 0;
    MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    kt_solver *solver = kt_create();
    const kt_error error = solve(solver, rank, ranks);
    if (error && rank == 0) (void)fprintf(stderr, "%s\n", kt_error_message(solver));
    kt_free(solver);
    MPI_Finalize();
    return error != KT_OK;
}
