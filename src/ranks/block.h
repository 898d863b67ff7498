/* One rank's block of a model that no rank holds whole.
 *
 * It is a kt_model whose `rows` and `columns` count the rank's own. Its matrix and its bounds go on
 * through the ghosts, and hold every entry of an own row or an own column. So the rank can work out
 * its part of Ax and of A'y, once the vector has its ghosts. */
#ifndef KT_RANKS_BLOCK_H
#define KT_RANKS_BLOCK_H

#include "model/model.h"
#include "model/problem.h"
#include "ranks/halo.h"

typedef struct kt_block {
    kt_halo halo[KT_VARIABLES]; /* by KT_COLUMNS and KT_ROWS */
    kt_count nonzeros;          /* in its own rows */
    double all_nonzeros;
    double model_id; /* the same in all blocks of one model, and in no other */
    int rank;        /* these two are what it was made for */
    int ranks;
    kt_communicator *communicator; /* during a solve */
} kt_block;

/* Collective. Checks the arrays of kt_load_block, and makes the model of them. On an error, which
 * is then every rank's, there is nothing to free. */
kt_error kt_model_from_block(kt_model *model, const kt_lp *lp, kt_communicator *communicator);

/* Collective, at the start of a solve. Fails unless all ranks hold the blocks of one model, or none
 * holds a block. The model is NULL on a rank that has none. */
kt_error kt_attach_block(const kt_model *model, kt_communicator *communicator);

/* The ranks that hold a model's blocks; NULL for a whole model. */
static inline kt_communicator *kt_holders_of(const kt_model *model)
{
    return model->block ? model->block->communicator : NULL;
}

/* The columns or the rows of all the blocks together. */
static inline kt_count kt_global_count(const kt_block *block, kt_extent half)
{
    return block->halo[half].first[block->ranks];
}

/* The same for any model, in blocks or whole. */
static inline kt_count kt_all_items(const kt_model *model, kt_extent half)
{
    if (model->block) return kt_global_count(model->block, half);
    return half == KT_COLUMNS ? model->columns : model->rows;
}

/* The global number of a local column or row, which may be a ghost. */
static inline kt_index kt_global_number(const kt_block *block, kt_extent half, kt_index k)
{
    const kt_halo *halo = &block->halo[half];
    return k < halo->own ? (kt_index)halo->first[block->rank] + k : halo->ghost[k - halo->own];
}

/* A block's problem has these ghosts after its variables: the columns, and then the rows. */
typedef struct kt_ghost_variables {
    const kt_block *block;
    const kt_index *variable_of; /* by own column, then by own row; negative if it has none */
    kt_index variables;
} kt_ghost_variables;

/* Collective. Fills the ghosts of an array by variable; with NULL it does nothing. The communicator
 * keeps any error. */
void kt_update_ghost_variables(const kt_ghost_variables *ghosts, void *items, size_t size);

#endif
