#include "checkpoint/model_vectors.h"

#include <errno.h>

enum { LONGEST_PIECE = 1 << 18 };

/* A part of one rank's columns or rows. */
typedef struct piece {
    int rank;
    kt_count first; /* its global number */
    kt_count place; /* among that rank's own */
    kt_count length;
} piece;

/* Goes through a half in the file's order, from all zeros. */
static bool next_piece(piece *p, const kt_block *block, kt_extent half)
{
    const kt_count *first = block->halo[half].first;
    p->first += p->length;
    if (p->first == first[block->ranks]) return false;
    while (first[p->rank + 1] == p->first) p->rank++;
    p->place = p->first - first[p->rank];
    p->length = first[p->rank + 1] - p->first;
    if (p->length > LONGEST_PIECE) p->length = LONGEST_PIECE;
    return true;
}

static double *room_for_piece(kt_pool *pool, const kt_block *block)
{
    return KT_NEW(pool, double, block->rank == 0 ? LONGEST_PIECE : 0);
}

static size_t bytes_of(piece p)
{
    return (size_t)p.length * sizeof(double);
}

/* ---- Writing ---- */

static void write_half(kt_section_writer *writer, const kt_block *block, kt_extent half,
                       const double *own)
{
    kt_pool pool = {0};
    double *room = room_for_piece(&pool, block);
    bool has_failed = kt_on_any_rank(block->communicator, pool.failed);
    for (piece p = {0}; !has_failed && next_piece(&p, block, half);) {
        const double *sent = p.rank == block->rank ? own + p.place : NULL;
        has_failed = kt_send_bytes(block->communicator, (kt_route){p.rank, 0}, sent, room,
                                   bytes_of(p)) != KT_OK;
        if (!has_failed) kt_write_piece(writer, room, p.length);
    }
    if (has_failed && writer->sink) writer->sink->failure = ENOMEM;
    kt_pool_free(&pool);
}

void kt_write_model_vector(kt_section_writer *writer, const char *name, const kt_model *model,
                           const double *x, const double *y)
{
    kt_begin_section(writer, name,
                     kt_all_items(model, KT_COLUMNS) + (y ? kt_all_items(model, KT_ROWS) : 0));
    for (kt_extent half = KT_COLUMNS; half <= (y ? KT_ROWS : KT_COLUMNS); half++) {
        const double *own = half == KT_COLUMNS ? x : y;
        if (model->block)
            write_half(writer, model->block, half, own);
        else
            kt_write_piece(writer, own, kt_all_items(model, half));
    }
}

/* ---- Reading ---- */

static kt_error read_half(const kt_section_reader *reader, const kt_section *section,
                          const kt_block *block, kt_extent half, double *own)
{
    kt_communicator *ranks = block->communicator;
    const kt_count start = half == KT_ROWS ? kt_global_count(block, KT_COLUMNS) : 0;
    kt_pool pool = {0};
    double *room = room_for_piece(&pool, block);
    kt_error error = kt_agree(ranks, pool.failed ? KT_OUT_OF_MEMORY(reader->context) : KT_OK);
    for (piece p = {0}; !error && next_piece(&p, block, half);) {
        if (block->rank == 0)
            error = kt_read_piece(reader, section, start + p.first, room, p.length);
        error = error ? kt_agree(ranks, error)
                      : kt_send_bytes(ranks, (kt_route){0, p.rank}, room,
                                      p.rank == block->rank ? own + p.place : NULL, bytes_of(p));
    }
    kt_pool_free(&pool);
    return error;
}

kt_error kt_read_model_vector(const kt_section_reader *reader, const char *name,
                              const kt_model *model, kt_extent extent, double *values)
{
    const bool has_rows = extent == KT_VARIABLES;
    if (!model->block)
        return kt_read_section(reader, name, values,
                               (kt_count)model->columns + (has_rows ? model->rows : 0));
    const kt_section *section = kt_find_section(reader, name);
    KT_TRY(read_half(reader, section, model->block, KT_COLUMNS, values));
    return has_rows ? read_half(reader, section, model->block, KT_ROWS, values + model->columns)
                    : KT_OK;
}
