#include "ranks/communicator.h"

#include <math.h>
#include <string.h>

/* A call's tag is its kind, and then its size. Ranks that differ in it have lost step. */
enum { AGREEMENT, BROADCAST, GATHER, EXCHANGE, KINDS_OF_CALL };

static int tag_of(int kind, size_t bytes)
{
    enum { SIZES = 1 << 24 };
    return kind + KINDS_OF_CALL * (int)(bytes % SIZES);
}

/* ---- Errors ---- */

static kt_error share(kt_communicator *c, kt_error own, int tag, int *failed_rank)
{
    enum { RANKS_FROM_FAULT, STOP_REASON, TAG, MINUS_TAG, LENGTH };
    int status[LENGTH] = {[RANKS_FROM_FAULT] = own == KT_OK ? 0 : c->ranks - c->rank,
                          [STOP_REASON] = (int)kt_own_stop_reason(c->context),
                          [TAG] = tag,
                          [MINUS_TAG] = -tag};
    c->ops->maximum(c, status, LENGTH);
    if (c->shares_stop) c->stop = (kt_status)status[STOP_REASON];
    kt_stop_for(c->context, c->stop);
    if (status[RANKS_FROM_FAULT] == 0)
        return status[TAG] == -status[MINUS_TAG]
                   ? KT_OK
                   : KT_FAIL(c->context, KT_ERROR_DEVICE, "the ranks are not in the same call");
    *failed_rank = c->ranks - status[RANKS_FROM_FAULT];
    c->ops->broadcast(c, &own, sizeof own, *failed_rank);
    c->ops->broadcast(c, c->context->message, KT_MESSAGE_SIZE, *failed_rank);
    return own;
}

kt_error kt_share_error(kt_communicator *communicator, kt_error own)
{
    int failed_rank = 0;
    return share(communicator, own, AGREEMENT, &failed_rank);
}

static kt_error agree_on(kt_communicator *c, kt_error own, int tag)
{
    if (!c) return own;
    if (c->error) return c->error;
    int failed_rank = 0;
    c->error = share(c, own, tag, &failed_rank);
    if (failed_rank > 0)
        kt_set_message(c->context, "rank %d: %s", failed_rank, c->context->message);
    return c->error;
}

kt_error kt_agree(kt_communicator *communicator, kt_error own)
{
    return agree_on(communicator, own, AGREEMENT);
}

void kt_stop_together(kt_communicator *communicator, bool is_on)
{
    communicator->context->agreed_stop = is_on ? &communicator->stop : NULL;
}

/* ---- Small items ---- */

kt_error kt_broadcast(kt_communicator *communicator, void *data, size_t bytes)
{
    KT_TRY(agree_on(communicator, KT_OK, tag_of(BROADCAST, bytes)));
    if (communicator) communicator->ops->broadcast(communicator, data, (int)bytes, 0);
    return KT_OK;
}

const void *kt_gather_all(kt_communicator *communicator, const void *own, size_t bytes)
{
    if (!communicator) return own;
    char *all = communicator->gathered;
    if (agree_on(communicator, KT_OK, tag_of(GATHER, bytes)) == KT_OK)
        communicator->ops->gather_all(communicator, own, all, (int)bytes);
    else
        for (int r = 0; r < communicator->ranks; r++) memcpy(all + r * bytes, own, bytes);
    return all;
}

double kt_sum_over_ranks(kt_communicator *communicator, double own)
{
    const double *all = kt_gather_all(communicator, &own, sizeof own);
    double sum = all[0];
    for (int r = 1; r < kt_rank_count(communicator); r++) sum += all[r];
    return sum;
}

double kt_max_over_ranks(kt_communicator *communicator, double own)
{
    const double *all = kt_gather_all(communicator, &own, sizeof own);
    double largest = all[0];
    for (int r = 1; r < kt_rank_count(communicator); r++) largest = fmax(largest, all[r]);
    return largest;
}

/* ---- Arrays ---- */

kt_error kt_exchange_items(kt_communicator *communicator, kt_messages messages)
{
    KT_TRY(agree_on(communicator, KT_OK, tag_of(EXCHANGE, messages.size)));
    communicator->ops->exchange(communicator, messages);
    return KT_OK;
}

kt_error kt_send_bytes(kt_communicator *communicator, kt_route route, const void *sent,
                       void *received, size_t bytes)
{
    kt_count *sent_start = communicator->starts;
    kt_count *received_start = sent_start + communicator->ranks + 1;
    for (int r = 0; r <= communicator->ranks; r++) {
        sent_start[r] = communicator->rank == route.from && r > route.to ? (kt_count)bytes : 0;
        received_start[r] = communicator->rank == route.to && r > route.from ? (kt_count)bytes : 0;
    }
    return kt_exchange_items(communicator,
                             (kt_messages){sent, sent_start, received, received_start, 1});
}
