/* A supernodal LDL' factorization of a quasi-definite matrix, whose pivot signs are known.
 *
 * L is stored as panels: runs of columns that share their rows, each a dense block. A panel gathers
 * its updates from earlier panels in a fixed order, so the bits do not depend on the threads. */
#ifndef KT_LDL_LDL_H
#define KT_LDL_LDL_H

#include "base/context.h"
#include "ldl/product.h"
#include "ldl/stages.h"
#include "ldl/tree.h"

enum { KT_LDL_MAX_VECTORS = 2 };

/* The rows of an earlier panel, from offset on, of which the first `columns` are our pivots. */
typedef struct kt_update {
    kt_index source;
    kt_index offset;
    kt_index columns;
} kt_update;

enum { KT_ALL_TILES = -1 };

/* For one thread: a run of panels, or one tile of one. */
typedef struct kt_task {
    kt_index begin;
    kt_index end;
    kt_index tile;
    double work;
} kt_task;

/* What is left to do of a panel; shared between threads. */
typedef struct kt_pending {
    int head; /* 1 until a wide panel has its pivots */
    int tiles;
} kt_pending;

typedef struct kt_ldl_scratch {
    kt_index *place;   /* by pivot: the offset of its row in the current tile */
    kt_index *offsets; /* the same, by row of an update's source */
    double *scaled;    /* rows of L times D */
} kt_ldl_scratch;

typedef struct kt_ldl {
    kt_pool pool;
    kt_index size;

    /* For the caller to fill before each factorization, by pivot. */
    kt_sparse lower; /* by column, sorted, so that the diagonal comes first */
    signed char *sign;
    double shift; /* each pivot grows by this share of the terms that made it */

    /* The vectors of a solve, interleaved: entry k of vector v is x[k * vectors + v]. */
    double *x;

    kt_index panel_count;
    kt_panel *panels;
    kt_index tallest;
    kt_count row_total;     /* the panels' rows are all in one array */
    kt_count *update_start; /* by panel */
    kt_update *updates;
    double *pivots;
    kt_count repaired; /* pivots, in the latest factorization */

    kt_multiplier multiply;
    int threads;
    kt_index task_count;
    kt_task *tasks;          /* none needs a later one */
    kt_pending *pending;     /* by panel */
    kt_ldl_scratch *scratch; /* by thread */
    kt_stages stages;
} kt_ldl;

/* The memory that kt_ldl_analyse would take, nearly. */
double kt_ldl_bytes(const kt_sparse *graph, const kt_tree *tree);

/* Lays out the factor and allocates all that the calls below need. Check ldl->pool.failed, and
 * kt_must_stop. */
void kt_ldl_analyse(kt_ldl *ldl, const kt_sparse *graph, const kt_tree *tree,
                    const kt_context *context);

/* Factors ldl->lower. A pivot of the wrong sign is given the right one and counted in repaired, so
 * this cannot fail. It returns early, leaving no usable factor, if the context says to stop. */
void kt_ldl_factor(kt_ldl *ldl, const kt_context *context);

/* Solves in place for the 1 or 2 vectors in ldl->x. */
void kt_ldl_solve(const kt_ldl *ldl, int vectors);

void kt_ldl_free(kt_ldl *ldl);

/* ---- For the analysis. panel_of is by pivot. ---- */

static inline kt_index kt_parent_panel(const kt_ldl *ldl, const kt_index *panel_of, kt_index p)
{
    const kt_panel *panel = &ldl->panels[p];
    return panel->height > panel->width ? panel_of[panel->rows[panel->width]] : KT_NO_PIVOT;
}

/* Turns each panel's work into that of its subtree, and returns that of the whole forest. */
double kt_sum_over_subtrees(const kt_ldl *ldl, const kt_index *panel_of, double *work);

static inline bool kt_is_shared(const kt_panel *panel)
{
    return kt_is_wide(panel) &&
           (kt_count)(panel->height - panel->width) * panel->width >= KT_SHARED_PANEL;
}

#endif
