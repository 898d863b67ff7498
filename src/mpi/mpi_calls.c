#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_getaffinity
#include "mpi/mpi_calls.h"

#include "base/pool.h"
#include "ranks/family.h"

#include <math.h>
#include <sched.h>
#include <time.h>

/* A waiting rank spins for SPIN_SECONDS, then sleeps for a fraction of its wait at a time. */
static const double SPIN_SECONDS = 2e-3;
static const double SLEEP_FRACTION = 0.03;
static const double MAX_SLEEP_SECONDS = 2e-3;

/* MPI counts in ints, so a longer message goes in pieces. */
enum { MAX_PIECE_BYTES = 1 << 30 };

typedef struct mpi_communicator {
    kt_communicator base;
    kt_pool pool; /* which holds this struct too */
    MPI_Request *requests;
} mpi_communicator;

/* ---- The calls ---- */

/* MPI_Wait would spin on cores that rank 0 can use for presolve and ordering. */
static void maximum(const kt_communicator *communicator, int *values, int count)
{
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_INT, MPI_MAX, kt_comm_of(communicator),
                   &request);
    const double began = kt_now();
    for (int has_come = 0; !has_come;) {
        const double waited = kt_now() - began;
        const double pause_seconds = fmin(SLEEP_FRACTION * waited, MAX_SLEEP_SECONDS);
        if (waited > SPIN_SECONDS)
            (void)nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * pause_seconds)}, NULL);
        MPI_Request_get_status(request, &has_come, MPI_STATUS_IGNORE);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void broadcast(const kt_communicator *communicator, void *data, int bytes, int root)
{
    MPI_Bcast(data, bytes, MPI_BYTE, root, kt_comm_of(communicator));
}

static void gather_all(const kt_communicator *communicator, const void *own, void *all, int bytes)
{
    MPI_Allgather(own, bytes, MPI_BYTE, all, bytes, MPI_BYTE, kt_comm_of(communicator));
}

/* Of the items for or from a rank, the bytes after the first `done` that fit in a piece. */
static int piece_bytes(const kt_count *start, int rank, size_t size, size_t done)
{
    const size_t all = (size_t)(start[rank + 1] - start[rank]) * size;
    return all <= done ? 0 : all - done < MAX_PIECE_BYTES ? (int)(all - done) : MAX_PIECE_BYTES;
}

static void exchange(const kt_communicator *communicator, kt_messages e)
{
    MPI_Comm comm = kt_comm_of(communicator);
    MPI_Request *requests = ((const mpi_communicator *)communicator)->requests;
    for (size_t done = 0;; done += MAX_PIECE_BYTES) {
        int count = 0;
        for (int r = 0; r < communicator->ranks; r++) {
            const int in = piece_bytes(e.received_start, r, e.size, done);
            const int out = piece_bytes(e.sent_start, r, e.size, done);
            if (in > 0)
                MPI_Irecv((char *)e.received + e.received_start[r] * e.size + done, in, MPI_BYTE, r,
                          0, comm, &requests[count++]);
            if (out > 0)
                MPI_Isend((const char *)e.sent + e.sent_start[r] * e.size + done, out, MPI_BYTE, r,
                          0, comm, &requests[count++]);
        }
        if (count == 0) return;
        MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
    }
}

static void free_communicator(kt_communicator *communicator)
{
    MPI_Comm comm = kt_comm_of(communicator);
    MPI_Comm_free(&comm);
    kt_pool pool = ((mpi_communicator *)communicator)->pool;
    kt_pool_free(&pool);
}

/* ---- The program's MPI ---- */

static kt_error count_ranks(int fortran_comm, int *ranks, kt_context *context)
{
    KT_TRY(kt_check_mpi_family(MPI_Get_library_version, KT_NEEDS_OPEN_MPI, context));
    int has_begun = 0;
    int has_ended = 0;
    MPI_Initialized(&has_begun);
    MPI_Finalized(&has_ended);
    if (!has_begun || has_ended)
        return KT_FAIL(context, KT_ERROR_DEVICE, "MPI is not running: %s",
                       has_ended ? "MPI_Finalize has been called"
                                 : "call MPI_Init, of the MPI that the plug-in was built with");
    MPI_Comm given = MPI_Comm_f2c(fortran_comm);
    *ranks = 0;
    if (given == MPI_COMM_NULL) return KT_OK;
    int joins_two_groups = 0;
    if (given) MPI_Comm_test_inter(given, &joins_two_groups);
    if (!given || joins_two_groups)
        return KT_FAIL(context, KT_ERROR_ARGUMENT,
                       "%d is not the Fortran handle of an intracommunicator", fortran_comm);
    MPI_Comm_size(given, ranks);
    return KT_OK;
}

static int first_core(void)
{
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0) return 0;
    int first = 0;
    while (first < CPU_SETSIZE && !CPU_ISSET(first, &cores)) first++;
    return first;
}

static kt_local_ranks count_local_ranks(MPI_Comm comm)
{
    kt_local_ranks local = {0};
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm cores = MPI_COMM_NULL;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_split(machine, first_core(), 0, &cores);
    MPI_Comm_size(machine, &local.on_machine);
    MPI_Comm_size(cores, &local.on_cores);
    MPI_Comm_free(&cores);
    MPI_Comm_free(&machine);
    return local;
}

static kt_communicator duplicate(int fortran_comm, kt_context *context)
{
    static const kt_communicator_ops ops = {maximum, broadcast, gather_all, exchange,
                                            free_communicator};
    kt_communicator communicator = {.ops = &ops, .context = context};
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_Comm_f2c(fortran_comm), &comm);
    communicator.fortran_comm = MPI_Comm_c2f(comm);
    MPI_Comm_rank(comm, &communicator.rank);
    MPI_Comm_size(comm, &communicator.ranks);
    communicator.local = count_local_ranks(comm);
    return communicator;
}

static kt_error open_communicator(kt_communicator **result, int fortran_comm, kt_context *context)
{
    int ranks = 0;
    KT_TRY(count_ranks(fortran_comm, &ranks, context));
    mpi_communicator made = {.base = duplicate(fortran_comm, context)};
    made.base.gathered = kt_pool_array(&made.pool, ranks, KT_MAX_GATHERED_BYTES);
    made.base.starts = KT_NEW(&made.pool, kt_count, 2 * ((kt_count)ranks + 1));
    made.requests = KT_NEW(&made.pool, MPI_Request, 2 * (kt_count)ranks);
    mpi_communicator *self = KT_NEW(&made.pool, mpi_communicator, 1);
    const kt_error error =
        kt_agree(&made.base, made.pool.failed ? KT_OUT_OF_MEMORY(context) : KT_OK);
    if (error != KT_OK) {
        free_communicator(&made.base);
        return error;
    }
    *self = made;
    *result = &self->base;
    return KT_OK;
}

const kt_mpi kt_mpi_calls = {count_ranks, open_communicator};
