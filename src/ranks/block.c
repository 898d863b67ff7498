#include "ranks/block.h"

#include "model/validate.h"

#include <string.h>

#define REFUSE(...) KT_FAIL(context, KT_ERROR_MODEL, __VA_ARGS__)

typedef struct assembly {
    const kt_lp *lp;
    kt_model *model;
    kt_halo *columns;
    kt_halo *rows;
    kt_communicator *communicator;
    kt_pool scratch;
    kt_index *column_of;    /* by entry of the arrays: its local column */
    kt_index *length;       /* by local column: its entries in this rank's rows */
    kt_index *added_length; /* by item of columns->sent: its entries in that rank's rows */
} assembly;

/* ---- The arrays ---- */

static kt_error validate_own(const kt_lp *lp, kt_context *context)
{
    if (!lp)
        return KT_FAIL(context, KT_ERROR_ARGUMENT,
                       "there is no block: it is NULL, or its arrays were refused");
    kt_lp vectors = *lp;
    vectors.start = NULL;
    vectors.index = NULL;
    vectors.value = NULL;
    KT_TRY(kt_validate(&vectors, context));
    return lp->layout == KT_CSR || !lp->start ? KT_OK : REFUSE("a block's layout must be KT_CSR");
}

static kt_error validate_together(const assembly *a)
{
    kt_context *context = a->communicator->context;
    double of_first[] = {a->lp->sense, a->lp->offset};
    KT_TRY(kt_broadcast(a->communicator, of_first, sizeof of_first));
    if (a->lp->sense != of_first[0] || a->lp->offset != of_first[1])
        return REFUSE("the sense or the offset differs from rank 0's");
    const kt_count columns = a->columns->first[a->communicator->ranks];
    if (columns >= INT32_MAX || a->rows->first[a->communicator->ranks] >= INT32_MAX)
        return REFUSE("the blocks must have fewer than %d rows in all, and likewise columns",
                      INT32_MAX);
    kt_lp matrix = *a->lp;
    matrix.columns = (kt_index)columns;
    matrix.layout = KT_CSR;
    return kt_validate_matrix(&matrix, context);
}

/* ---- The matrix ---- */

static kt_count given_entries(const kt_lp *lp)
{
    return lp->start ? lp->start[lp->rows] : 0;
}

/* Counts the entries of each column, with those that other ranks have in an own one. */
static kt_error lay_out_columns(assembly *a)
{
    const kt_halo *columns = a->columns;
    const kt_count sent = columns->sent_start[a->communicator->ranks];
    kt_sparse *matrix = &a->model->matrix;
    matrix->outer = columns->own + columns->ghosts;
    matrix->start = KT_NEW(&a->model->pool, kt_count, (kt_count)matrix->outer + 1);
    a->length = KT_NEW(&a->scratch, kt_index, matrix->outer);
    a->added_length = KT_NEW(&a->scratch, kt_index, sent);
    if (a->scratch.failed || !matrix->start) return KT_OUT_OF_MEMORY(a->communicator->context);
    for (kt_count p = 0; p < given_entries(a->lp); p++)
        a->length[a->column_of[p]] += a->lp->value[p] != 0;
    KT_TRY(kt_exchange_items(
        a->communicator, (kt_messages){a->length + columns->own, columns->ghost_start,
                                       a->added_length, columns->sent_start, sizeof(kt_index)}));
    for (kt_index j = 0; j < matrix->outer; j++) {
        matrix->start[j + 1] = a->length[j];
        a->model->block->nonzeros += a->length[j];
    }
    for (kt_count s = 0; s < sent; s++) matrix->start[columns->sent[s] + 1] += a->added_length[s];
    kt_sizes_to_starts(matrix->start, matrix->outer);
    matrix->index = KT_NEW(&a->model->pool, kt_index, kt_sparse_entries(matrix));
    matrix->value = KT_NEW(&a->model->pool, double, kt_sparse_entries(matrix));
    return a->model->pool.failed ? KT_OUT_OF_MEMORY(a->communicator->context) : KT_OK;
}

/* From here on `length` counts the entries that each column has got. */
static void append(const assembly *a, kt_index column, kt_index row, double value)
{
    const kt_sparse *matrix = &a->model->matrix;
    const kt_count p = matrix->start[column] + a->length[column]++;
    matrix->index[p] = row;
    matrix->value[p] = value;
}

static void place_own_rows(assembly *a)
{
    const kt_lp *lp = a->lp;
    memset(a->length, 0, (size_t)a->model->matrix.outer * sizeof *a->length);
    for (kt_index i = 0; lp->start && i < lp->rows; i++)
        for (kt_count p = lp->start[i]; p < lp->start[i + 1]; p++)
            if (lp->value[p] != 0) append(a, a->column_of[p], i, lp->value[p]);
    kt_pool_release(&a->scratch, a->column_of);
}

/* The ghost columns lie in the order of their owners, so they are sent as they are. */
static kt_error fetch_other_rows(assembly *a, kt_sparse *fetched)
{
    const int ranks = a->communicator->ranks;
    const kt_halo *columns = a->columns;
    const kt_sparse *matrix = &a->model->matrix;
    kt_count *sent_start = KT_NEW(&a->scratch, kt_count, ranks + 1);
    kt_count *start = KT_NEW(&a->scratch, kt_count, ranks + 1);
    if (a->scratch.failed) return KT_OUT_OF_MEMORY(a->communicator->context);
    for (int r = 0; r <= ranks; r++)
        sent_start[r] = matrix->start[columns->own + columns->ghost_start[r]];
    for (int r = 0; r < ranks; r++)
        for (kt_count s = columns->sent_start[r]; s < columns->sent_start[r + 1]; s++)
            start[r + 1] += a->added_length[s];
    kt_sizes_to_starts(start, ranks);
    *fetched = (kt_sparse){ranks, 0, start, KT_NEW(&a->scratch, kt_index, start[ranks]),
                           KT_NEW(&a->scratch, double, start[ranks])};
    if (a->scratch.failed) return KT_OUT_OF_MEMORY(a->communicator->context);
    KT_TRY(
        kt_exchange_items(a->communicator, (kt_messages){matrix->index, sent_start, fetched->index,
                                                         start, sizeof(kt_index)}));
    for (int r = 0; r < ranks; r++)
        for (kt_count p = start[r]; p < start[r + 1]; p++)
            fetched->index[p] += (kt_index)a->rows->first[r];
    return kt_exchange_items(a->communicator, (kt_messages){matrix->value, sent_start,
                                                            fetched->value, start, sizeof(double)});
}

static kt_error assemble_matrix(assembly *a)
{
    kt_communicator *communicator = a->communicator;
    kt_pool *pool = &a->model->pool;
    const kt_count entries = given_entries(a->lp);
    a->column_of =
        entries ? KT_COPY(&a->scratch, a->lp->index, entries) : KT_NEW(&a->scratch, kt_index, 0);
    if (a->scratch.failed) return KT_OUT_OF_MEMORY(communicator->context);
    KT_TRY(kt_find_ghosts(a->columns, a->column_of, entries, pool, communicator));
    KT_TRY(lay_out_columns(a));
    place_own_rows(a);
    kt_sparse fetched;
    KT_TRY(fetch_other_rows(a, &fetched));
    KT_TRY(kt_find_ghosts(a->rows, fetched.index, kt_sparse_entries(&fetched), pool, communicator));
    if ((kt_count)a->model->matrix.outer + a->rows->own + a->rows->ghosts >= INT32_MAX)
        return KT_FAIL(communicator->context, KT_ERROR_MEMORY,
                       "the block and its ghosts are too many to index; use more ranks");
    a->model->matrix.inner = a->rows->own + a->rows->ghosts;
    for (kt_count s = 0, p = 0; s < a->columns->sent_start[communicator->ranks]; s++)
        for (const kt_count end = p + a->added_length[s]; p < end; p++)
            append(a, a->columns->sent[s], fetched.index[p], fetched.value[p]);
    return KT_OK;
}

/* ---- The model ---- */

static kt_error assemble(assembly *a)
{
    kt_communicator *communicator = a->communicator;
    kt_model *model = a->model;
    KT_TRY(validate_own(a->lp, communicator->context));
    KT_TRY(kt_copy_vectors(model, a->lp, communicator->context));
    kt_block *block = model->block = KT_NEW(&model->pool, kt_block, 1);
    if (!block) return KT_OUT_OF_MEMORY(communicator->context);
    a->columns = &block->halo[KT_COLUMNS];
    a->rows = &block->halo[KT_ROWS];
    KT_TRY(kt_number_items(a->columns, model->columns, &model->pool, communicator));
    KT_TRY(kt_number_items(a->rows, model->rows, &model->pool, communicator));
    KT_TRY(validate_together(a));
    KT_TRY(assemble_matrix(a));
    block->all_nonzeros = kt_sum_over_ranks(communicator, (double)block->nonzeros);
    block->model_id = kt_sum_over_ranks(communicator, kt_now());
    block->rank = communicator->rank;
    block->ranks = communicator->ranks;
    KT_RESIZE(&model->pool, model->column.lower, model->matrix.outer);
    KT_RESIZE(&model->pool, model->column.upper, model->matrix.outer);
    KT_RESIZE(&model->pool, model->row.lower, model->matrix.inner);
    KT_RESIZE(&model->pool, model->row.upper, model->matrix.inner);
    return model->pool.failed ? KT_OUT_OF_MEMORY(communicator->context) : KT_OK;
}

kt_error kt_model_from_block(kt_model *model, const kt_lp *lp, kt_communicator *communicator)
{
    *model = (kt_model){0};
    assembly a = {.lp = lp, .model = model, .communicator = communicator};
    const kt_error error = kt_agree(communicator, assemble(&a));
    kt_pool_free(&a.scratch);
    if (error != KT_OK) kt_model_free(model);
    return error;
}

/* Bounds may have changed since the last solve, so their ghosts are fetched anew. */
kt_error kt_attach_block(const kt_model *model, kt_communicator *communicator)
{
    kt_block *block = model ? model->block : NULL;
    double model_id = block ? block->model_id : 0;
    KT_TRY(kt_broadcast(communicator, &model_id, sizeof model_id));
    if (block ? block->model_id != model_id || block->rank != communicator->rank ||
                    block->ranks != communicator->ranks
              : model_id != 0)
        return KT_FAIL(communicator->context, KT_ERROR_MODEL,
                       "the ranks do not hold the blocks of one model; all must call "
                       "kt_load_block, with the communicator that they solve with");
    if (!block) return KT_OK;
    block->communicator = communicator;
    KT_TRY(KT_UPDATE_GHOSTS(&block->halo[KT_COLUMNS], model->column.lower, communicator));
    KT_TRY(KT_UPDATE_GHOSTS(&block->halo[KT_COLUMNS], model->column.upper, communicator));
    KT_TRY(KT_UPDATE_GHOSTS(&block->halo[KT_ROWS], model->row.lower, communicator));
    return KT_UPDATE_GHOSTS(&block->halo[KT_ROWS], model->row.upper, communicator);
}

void kt_update_ghost_variables(const kt_ghost_variables *ghosts, void *items, size_t size)
{
    if (!ghosts) return;
    char *next = (char *)items + ghosts->variables * size;
    const kt_index *place = ghosts->variable_of;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        const kt_halo *halo = &ghosts->block->halo[half];
        (void)kt_update_ghosts(halo, (kt_ghosted){items, next, size, place},
                               ghosts->block->communicator);
        next += halo->ghosts * size;
        place += halo->own;
    }
}
