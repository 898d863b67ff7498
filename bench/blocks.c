/* Times a model that is given in blocks, and measures each rank's memory.
 *
 *     mpirun -n 4 bench_blocks NONZEROS FAR [OPTION VALUE]...
 *
 * The model is a Markov decision process on a ring of states: minimise sum(v), where for each state
 * s and action a, v(s) - DISCOUNT sum over t of P(t | s, a) v(t) >= reward(s, a). A move goes to a
 * state within REACH, or with the probability FAR to any state. Each rank makes its own rows, by
 * hashing. With the option `backend cpu`, one process loads the same model whole. */
#include <kappatau.h>
#include <mpi.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ACTIONS = 2, MOVES = 9, ROW_LENGTH = MOVES + 1, REACH = 1000 };
static const double DISCOUNT = 0.7;

/* Draw number `draw` of a row, in [0, 1). */
static double uniform(kt_count row, int draw)
{
    uint64_t bits = ((uint64_t)row * 64 + draw + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (double)((bits ^ bits >> 31) >> 11) / 9007199254740992.0;
}

/* Move m lands on a state whose distance is m + 1 modulo ROW_LENGTH, so no two are the same. */
static void fill_row(kt_count row, kt_count states, double far, kt_index *index, double *value)
{
    const kt_count state = row / ACTIONS;
    double total = 0;
    for (int m = 0; m < MOVES; m++) {
        const kt_count reach =
            uniform(row, 3 * m) < far || states < 2 * (kt_count)REACH ? states / 2 : REACH;
        const kt_count strides = reach / ROW_LENGTH;
        const kt_count stride =
            (kt_count)(uniform(row, 3 * m + 1) * (double)(2 * strides)) - strides;
        index[m] = (kt_index)((states + state + stride * ROW_LENGTH + m + 1) % states);
        total += value[m] = 0.1 + uniform(row, 3 * m + 2);
    }
    for (int m = 0; m < MOVES; m++) value[m] *= -DISCOUNT / total;
    index[MOVES] = (kt_index)state;
    value[MOVES] = 1;
}

static kt_error load(kt_solver *solver, kt_count states, double far, int is_whole)
{
    int rank = 0;
    int ranks = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const kt_count first = states * rank / ranks;
    const kt_count columns = states * (rank + 1) / ranks - first;
    const kt_count rows = ACTIONS * columns;
    kt_count *start = calloc(rows + 1, sizeof *start);
    kt_index *index = calloc(rows * ROW_LENGTH, sizeof *index);
    double *value = calloc(rows * ROW_LENGTH + rows + columns, sizeof *value);
    if (!start || !index || !value) abort();
    double *reward = value + rows * ROW_LENGTH;
    double *cost = reward + rows;
    for (kt_count i = 0; i < rows; i++) {
        fill_row(ACTIONS * first + i, states, far, index + start[i], value + start[i]);
        reward[i] = 0.1 + uniform(ACTIONS * first + i, 3 * MOVES);
        start[i + 1] = start[i] + ROW_LENGTH;
        cost[i / ACTIONS] = 1;
    }
    const kt_lp lp = {(kt_index)rows, (kt_index)columns, .layout = KT_CSR, .start = start,
                      .index = index, .value = value,    .cost = cost,     .row_lower = reward};
    const kt_error error = is_whole ? kt_load(solver, &lp) : kt_load_block(solver, &lp);
    free(start);
    free(index);
    free(value);
    return error;
}

static void print_line(void *unused, kt_log_level level, const char *line)
{
    (void)unused;
    (void)level;
    puts(line);
}

static kt_error run(kt_solver *solver, int count, char **words)
{
    int is_whole = 0;
    kt_error error = kt_set_option(solver, "method", "pdhg");
    for (int k = 3; k < count && !error; k += 2) {
        error = kt_set_option(solver, words[k], words[k + 1]);
        is_whole |= strcmp(words[k], "backend") == 0 && strcmp(words[k + 1], "cpu") == 0;
    }
    kt_set_log_callback(solver, print_line, NULL);
    if (!error && !is_whole) error = kt_set_mpi_communicator(solver, MPI_Comm_c2f(MPI_COMM_WORLD));
    const kt_count states = (kt_count)(strtod(words[1], NULL) / (ACTIONS * ROW_LENGTH));
    if (!error) error = load(solver, states, strtod(words[2], NULL), is_whole);
    return error ? error : kt_solve(solver);
}

int main(int count, char **words)
{
    if (count < 3 || count % 2 == 0 || !(strtod(words[1], NULL) >= 1e4)) {
        (void)fputs("usage: bench_blocks NONZEROS FAR [OPTION VALUE]..., with 1e4 or more\n",
                    stderr);
        return 2;
    }
    int threading = 0;
    int rank = 0;
    MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const double began = MPI_Wtime();
    kt_solver *solver = kt_create();
    const kt_error error = run(solver, count, words);
    if (rank == 0 && error) (void)fprintf(stderr, "%s\n", kt_error_message(solver));
    if (rank == 0 && !error) printf("In all    %.2f seconds\n", MPI_Wtime() - began);
    const int status = error ? 2 : !kt_status_is_certified(kt_get_status(solver));
    kt_free(solver);
    MPI_Finalize();
    return status;
}
