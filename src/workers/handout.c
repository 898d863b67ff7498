#include "workers/handout.h"

#include "ranks/remote.h"

/* What a rank must know of its block before it can receive the arrays. */
typedef struct header {
    kt_index columns;
    kt_index variables;
    kt_count entries;
    double objective_scale;
    double offset;
} header;

/* On rank 0. */
typedef struct sorting {
    kt_count *first[KT_VARIABLES]; /* by half, and by rank */
    kt_index *number;              /* by variable: its global number as a column or a row */
} sorting;

/* ---- Packing, on rank 0 ---- */

/* Within a rank the order stays, so its variables are still sorted by kind. */
static sorting sort_by_owner(kt_handout *handout, const kt_index *owner, int ranks,
                             kt_pool *scratch)
{
    const kt_problem *whole = handout->whole;
    const sorting s = {{KT_NEW(scratch, kt_count, ranks + 1), KT_NEW(scratch, kt_count, ranks + 1)},
                       KT_NEW(scratch, kt_index, whole->variables)};
    handout->order = KT_NEW(&handout->block.pool, kt_index, whole->variables);
    handout->packed = KT_NEW(&handout->block.pool, double, whole->variables);
    scratch->failed |= handout->block.pool.failed;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS && !scratch->failed; half++) {
        const kt_index begin = kt_extent_start(whole, half);
        const kt_index end = begin + kt_extent_length(whole, half);
        for (kt_index k = begin; k < end; k++) s.first[half][owner[k] + 1]++;
        kt_sizes_to_starts(s.first[half], ranks);
        for (kt_index k = begin; k < end; k++) {
            s.number[k] = (kt_index)s.first[half][owner[k]]++;
            handout->order[begin + s.number[k]] = k;
        }
        kt_rewind_starts(s.first[half], ranks);
    }
    return s;
}

static kt_index variable_of(const kt_handout *handout, const sorting *s, int rank, kt_index k)
{
    const kt_count columns = s->first[KT_COLUMNS][rank + 1] - s->first[KT_COLUMNS][rank];
    return handout
        ->order[k < columns ? s->first[KT_COLUMNS][rank] + k
                            : handout->whole->columns + s->first[KT_ROWS][rank] + k - columns];
}

static header header_for(const kt_handout *handout, const sorting *s, int rank)
{
    const kt_problem *whole = handout->whole;
    header h = {.objective_scale = whole->objective_scale, .offset = whole->offset};
    h.columns = (kt_index)(s->first[KT_COLUMNS][rank + 1] - s->first[KT_COLUMNS][rank]);
    h.variables = h.columns + (kt_index)(s->first[KT_ROWS][rank + 1] - s->first[KT_ROWS][rank]);
    for (kt_index k = 0; k < h.variables; k++)
        h.entries += kt_sparse_length(&whole->off_diagonal, variable_of(handout, s, rank, k));
    return h;
}

static void pack(const kt_problem *block, const kt_handout *handout, const sorting *s, int rank)
{
    const kt_problem *whole = handout->whole;
    const kt_sparse *from = &whole->off_diagonal;
    const kt_sparse *to = &block->off_diagonal;
    kt_count entries = 0;
    for (kt_index k = 0; k < block->variables; k++) {
        const kt_index source = variable_of(handout, s, rank, k);
        const kt_extent other = k < block->columns ? KT_ROWS : KT_COLUMNS;
        for (kt_count p = from->start[source]; p < from->start[source + 1]; p++) {
            const kt_index number = s->number[from->index[p]];
            const kt_index place = number - (kt_index)s->first[other][rank];
            to->index[entries] = place >= 0 && place < kt_extent_length(block, other)
                                     ? kt_extent_start(block, other) + place
                                     : kt_remote_index(number);
            to->value[entries++] = from->value[p];
        }
        to->start[k + 1] = entries;
        block->lower[k] = whole->lower[source];
        block->upper[k] = whole->upper[source];
        if (k < block->columns) block->cost[k] = whole->cost[source];
    }
}

/* ---- Sending ---- */

static void make_room(kt_problem *block, header h)
{
    block->columns = h.columns;
    block->variables = h.variables;
    block->objective_scale = h.objective_scale;
    block->offset = h.offset;
    block->off_diagonal = kt_sparse_new(&block->pool, h.variables, h.variables, h.entries);
    block->cost = KT_NEW(&block->pool, double, h.columns);
    block->lower = KT_NEW(&block->pool, double, h.variables);
    block->upper = KT_NEW(&block->pool, double, h.variables);
}

static kt_error send_arrays(const kt_problem *from, const kt_problem *to, header h, int rank,
                            kt_communicator *communicator)
{
    const struct {
        const void *from;
        void *to;
        size_t bytes;
    } arrays[] = {
        {from->off_diagonal.start, to->off_diagonal.start, sizeof(kt_count) * (h.variables + 1)},
        {from->off_diagonal.index, to->off_diagonal.index, sizeof(kt_index) * h.entries},
        {from->off_diagonal.value, to->off_diagonal.value, sizeof(double) * h.entries},
        {from->cost, to->cost, sizeof(double) * h.columns},
        {from->lower, to->lower, sizeof(double) * h.variables},
        {from->upper, to->upper, sizeof(double) * h.variables}};
    for (int k = 0; k < KT_LENGTH(arrays); k++)
        KT_TRY(kt_send_bytes(communicator, (kt_route){0, rank}, arrays[k].from, arrays[k].to,
                             arrays[k].bytes));
    return KT_OK;
}

/* Rank 0, which alone has the sorting, packs one block at a time. */
static kt_error hand_to(kt_handout *handout, const sorting *s, int rank, kt_problem *packed,
                        kt_communicator *communicator)
{
    const bool is_root = s->first[KT_COLUMNS] != NULL;
    header h = is_root ? header_for(handout, s, rank) : (header){0};
    KT_TRY(kt_broadcast(communicator, &h, sizeof h));
    if (communicator->rank == rank) make_room(&handout->block, h);
    if (is_root && rank > 0) make_room(packed, h);
    if (handout->block.pool.failed || packed->pool.failed)
        return KT_OUT_OF_MEMORY(communicator->context);
    if (is_root) pack(rank > 0 ? packed : &handout->block, handout, s, rank);
    return rank > 0 ? send_arrays(packed, &handout->block, h, rank, communicator) : KT_OK;
}

kt_error kt_hand_out(kt_handout *handout, const kt_problem *whole, const kt_index *owner,
                     kt_communicator *communicator)
{
    kt_problem *block = &handout->block;
    handout->whole = whole;
    kt_pool scratch = {0};
    const sorting s = communicator->rank == 0
                          ? sort_by_owner(handout, owner, communicator->ranks, &scratch)
                          : (sorting){0};
    kt_error error = scratch.failed ? KT_OUT_OF_MEMORY(communicator->context) : KT_OK;
    for (int rank = communicator->ranks - 1; rank >= 0 && !error; rank--) {
        kt_problem packed = {0};
        error = hand_to(handout, &s, rank, &packed, communicator);
        kt_pool_free(&packed.pool);
    }
    kt_pool_free(&scratch);
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS && !error; half++)
        error = kt_number_items(&handout->halo[half], kt_extent_length(block, half), &block->pool,
                                communicator);
    KT_TRY(error);
    kt_split_remote(block);
    return block->pool.failed ? KT_OUT_OF_MEMORY(communicator->context) : KT_OK;
}

/* ---- Vectors ---- */

/* Between rank 0's packed vector, which is sent, and each rank's own entries. */
static kt_messages scatter_of(const kt_handout *handout, kt_extent half, double *own,
                              kt_communicator *communicator)
{
    const kt_halo *halo = &handout->halo[half];
    kt_count *all_with_root = communicator->starts;
    for (int r = 0; r <= communicator->ranks; r++) all_with_root[r] = r > 0 ? halo->own : 0;
    const kt_count *nothing = halo->sent_start; /* all zeros, since there are no ghosts */
    return (kt_messages){handout->packed, communicator->rank == 0 ? halo->first : nothing, own,
                         all_with_root, sizeof *own};
}

static kt_error scatter_half(const kt_handout *handout, kt_extent half, double *own,
                             const double *whole, kt_communicator *communicator)
{
    if (communicator->rank == 0) {
        const kt_index first = kt_extent_start(handout->whole, half);
        for (kt_index k = 0; k < kt_extent_length(handout->whole, half); k++)
            handout->packed[k] = whole[handout->order[first + k] - first];
    }
    return kt_exchange_items(communicator, scatter_of(handout, half, own, communicator));
}

static kt_error gather_half(const kt_handout *handout, kt_extent half, double *whole,
                            const double *own, kt_communicator *communicator)
{
    const kt_messages e = scatter_of(handout, half, NULL, communicator);
    KT_TRY(kt_exchange_items(
        communicator, (kt_messages){own, e.received_start, handout->packed, e.sent_start, e.size}));
    if (communicator->rank > 0) return KT_OK;
    const kt_index first = kt_extent_start(handout->whole, half);
    for (kt_index k = 0; k < kt_extent_length(handout->whole, half); k++)
        whole[handout->order[first + k] - first] = handout->packed[k];
    return KT_OK;
}

kt_error kt_scatter_vector(const kt_handout *handout, kt_extent extent, double *own,
                           const double *whole, kt_communicator *communicator)
{
    if (extent != KT_VARIABLES) return scatter_half(handout, extent, own, whole, communicator);
    KT_TRY(scatter_half(handout, KT_COLUMNS, own, whole, communicator));
    return scatter_half(handout, KT_ROWS, own + handout->block.columns,
                        communicator->rank == 0 ? whole + handout->whole->columns : NULL,
                        communicator);
}

kt_error kt_gather_vector(const kt_handout *handout, kt_extent extent, double *whole,
                          const double *own, kt_communicator *communicator)
{
    if (extent != KT_VARIABLES) return gather_half(handout, extent, whole, own, communicator);
    KT_TRY(gather_half(handout, KT_COLUMNS, whole, own, communicator));
    return gather_half(handout, KT_ROWS,
                       communicator->rank == 0 ? whole + handout->whole->columns : NULL,
                       own + handout->block.columns, communicator);
}
