/* The MUMPS plug-in's entry points. */
#include "kt_seam.h"
#include "mumps/report.h"

#include <stdlib.h>

/* Ten doublings. */
enum { MAX_RELAXATION = KT_FIRST_RELAXATION << 10 };

/* ---- On rank 0 ---- */

static kt_error analyse(kt_shared_factor *shared, const kt_triplets *matrix)
{
    kt_member *self = (kt_member *)shared;
    self->matrix = *matrix;
    self->relaxation = KT_FIRST_RELAXATION;
    KT_TRY(kt_send_command(self, KT_ANALYSE, 0));
    shared->own_bytes = kt_mumps_predict(&self->instance, self->relaxation);
    shared->all_bytes = kt_mumps_predict_all(&self->instance);
    return kt_send_command(self, KT_RESERVE, self->relaxation);
}

/* MUMPS shares out some work as it goes, so a rank may need more room than was predicted. */
static kt_error factor_with_more_room(kt_member *self)
{
    do {
        if (self->relaxation >= MAX_RELAXATION)
            return KT_FAIL(self->context, KT_ERROR_MEMORY,
                           "out of memory: MUMPS is still short of work space with %d%% to spare",
                           self->relaxation);
        self->relaxation *= 2;
        KT_TRY(kt_send_command(self, KT_RESERVE, self->relaxation));
        KT_TRY(kt_send_command(self, KT_FACTOR, self->relaxation));
    } while (self->instance.result == KT_JOB_NEEDS_SPACE);
    return KT_OK;
}

static kt_error factor(kt_shared_factor *shared, kt_index *negative_pivots)
{
    kt_member *self = (kt_member *)shared;
    KT_TRY(kt_send_command(self, KT_FACTOR, self->relaxation));
    if (self->instance.result == KT_JOB_NEEDS_SPACE) KT_TRY(factor_with_more_room(self));
    *negative_pivots = self->instance.result == KT_JOB_DONE
                           ? kt_mumps_negative_pivots(&self->instance)
                           : KT_SINGULAR;
    return KT_OK;
}

static void transpose(double *to, const double *from, kt_count rows, kt_count columns)
{
    for (kt_count i = 0; i < rows; i++)
        for (kt_count j = 0; j < columns; j++) to[j * rows + i] = from[i * columns + j];
}

/* A solve uses the work space that the factor has left, so it too may call for a new factor. */
static kt_error solve(kt_shared_factor *shared, int vectors, double *x)
{
    kt_member *self = (kt_member *)shared;
    const kt_triplets *matrix = &self->matrix;
    for (;;) {
        transpose(matrix->work, x, matrix->size, vectors);
        KT_TRY(kt_send_command(self, KT_SOLVE, vectors));
        if (self->instance.result != KT_JOB_NEEDS_SPACE) break;
        KT_TRY(factor_with_more_room(self));
    }
    transpose(x, matrix->work, vectors, matrix->size);
    return KT_OK;
}

static void release(kt_shared_factor *shared)
{
    (void)kt_send_command((kt_member *)shared, KT_RELEASE, 0);
}

/* ---- Joining and leaving ---- */

static void leave(kt_shared_factor *shared)
{
    kt_member *self = (kt_member *)shared;
    if (self->communicator->rank == 0)
        (void)kt_send_command(self, KT_LEAVE, 0);
    else
        kt_serve_commands(self);
    kt_report_memory(self);
    free(self);
}

static kt_error join(kt_shared_factor **shared, kt_communicator *communicator, double memory_limit,
                     int threads)
{
    static const kt_shared_factor_ops ops = {analyse, factor, solve, release, leave};
    kt_context *context = communicator->context;
    kt_member *self = calloc(1, sizeof *self);
    const kt_error error = kt_agree(communicator, self ? KT_OK : KT_OUT_OF_MEMORY(context));
    if (error != KT_OK || !self) {
        free(self);
        return error;
    }
    *self = (kt_member){{&ops, communicator->ranks, 0, 0},
                        communicator,
                        context,
                        memory_limit,
                        .instance = {.context = context,
                                     .fortran_comm = communicator->fortran_comm,
                                     .threads = threads}};
    *shared = &self->shared;
    return KT_OK;
}

KT_API const kt_mumps_plugin_table kt_mumps_plugin = {KT_SEAM, &kt_mpi_calls, join};
