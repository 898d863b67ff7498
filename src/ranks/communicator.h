/* The ranks of an MPI communicator, and their collective calls.
 *
 * No rank may be left waiting for one that has failed. So every collective call begins with the
 * same reduction, of errors and reasons to stop. A rank with an error returns, with no other
 * collective call, to a kt_agree, which meets that reduction wherever the others are. From then on
 * the communicator holds the error, and every call returns it at once.
 *
 * MPI is in the plug-ins, since each site has its own and most machines have none. */
#ifndef KT_RANKS_COMMUNICATOR_H
#define KT_RANKS_COMMUNICATOR_H

#include "base/context.h"
#include "base/cores.h"

#include <stddef.h>

enum { KT_MAX_GATHERED_BYTES = 256 };

/* Items of `size` bytes, of which those for or from rank r are start[r] up to start[r + 1]. */
typedef struct kt_messages {
    const void *sent;
    const kt_count *sent_start;
    void *received;
    const kt_count *received_start;
    size_t size;
} kt_messages;

typedef struct kt_communicator kt_communicator;

/* MPI's own calls. Only the first sleeps while it waits, and so leaves the core to others. */
typedef struct kt_communicator_ops {
    void (*maximum)(const kt_communicator *, int *values, int count);
    void (*broadcast)(const kt_communicator *, void *data, int bytes, int root);
    void (*gather_all)(const kt_communicator *, const void *own, void *all, int bytes);
    void (*exchange)(const kt_communicator *, kt_messages messages);
    void (*free)(kt_communicator *);
} kt_communicator_ops;

/* The first member of the plug-in's own struct. */
struct kt_communicator {
    const kt_communicator_ops *ops;
    int fortran_comm; /* a duplicate, so that no message can match one of the caller's */
    int rank;
    int ranks;
    kt_local_ranks local;
    kt_context *context;
    kt_error error;
    bool shares_stop; /* a rank that must stop makes kt_must_stop hold on all */
    kt_status stop;   /* that reason, as of the latest collective call */
    void *gathered;   /* KT_MAX_GATHERED_BYTES for each rank */
    kt_count *starts; /* work space of 2 (ranks + 1) */
};

/* Each plug-in for ranks has this table. An MPI_Comm is passed as its Fortran handle, so that the
 * library needs no mpi.h. */
typedef struct kt_mpi {
    /* Waits for no other rank. Counts 0 ranks in MPI_COMM_NULL. */
    kt_error (*count_ranks)(int fortran_comm, int *ranks, kt_context *context);

    /* Collective. */
    kt_error (*open)(kt_communicator **communicator, int fortran_comm, kt_context *context);
} kt_mpi;

/* Gives every rank the error of the first that has one, with its message. The communicator does
 * not keep it. */
kt_error kt_share_error(kt_communicator *communicator, kt_error own);

/* ---- For these, a NULL communicator is one process alone ---- */

static inline int kt_rank_of(const kt_communicator *communicator)
{
    return communicator ? communicator->rank : 0;
}

static inline int kt_rank_count(const kt_communicator *communicator)
{
    return communicator ? communicator->ranks : 1;
}

static inline kt_error kt_error_of(const kt_communicator *communicator)
{
    return communicator ? communicator->error : KT_OK;
}

/* As kt_share_error, but the communicator keeps the error. */
kt_error kt_agree(kt_communicator *communicator, kt_error own);

/* From rank 0. */
kt_error kt_broadcast(kt_communicator *communicator, void *data, size_t bytes);

/* Every rank's item, in order, until the next call. After an error all are this rank's. */
const void *kt_gather_all(kt_communicator *communicator, const void *own, size_t bytes);

/* All ranks get the same bits, since each adds in the same order. */
double kt_sum_over_ranks(kt_communicator *communicator, double own);
double kt_max_over_ranks(kt_communicator *communicator, double own);

static inline bool kt_on_any_rank(kt_communicator *communicator, bool own)
{
    return kt_max_over_ranks(communicator, own) > 0;
}

/* ---- These need a communicator ---- */

kt_error kt_exchange_items(kt_communicator *communicator, kt_messages messages);

/* Every rank calls it, but only these two need know the rest. They may be the same. */
typedef struct kt_route {
    int from;
    int to;
} kt_route;
kt_error kt_send_bytes(kt_communicator *communicator, kt_route route, const void *sent,
                       void *received, size_t bytes);

/* While it is on, kt_stop_reason changes only in a collective call, so that ranks that run the same
 * code take the same branches. */
void kt_stop_together(kt_communicator *communicator, bool is_on);

#endif
