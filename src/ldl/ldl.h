/* A supernodal LDL' factorization of a quasi-definite matrix, whose pivot signs are known.
 *
 * L is stored as supernodes: runs of columns with the same rows, each a dense matrix. A supernode
 * gathers the updates of earlier ones in a fixed order, so the bits do not depend on the
 * threads. */
#ifndef KT_LDL_LDL_H
#define KT_LDL_LDL_H

#include "base/context.h"
#include "ldl/matrix.h"
#include "ldl/microkernel.h"
#include "ldl/stages.h"
#include "ldl/tree.h"

enum { KT_LDL_MAX_VECTORS = 2 };

/* An update by the source supernode's rows from `offset` on. The first `columns` of those rows are
 * pivots of the target. */
typedef struct kt_update {
    kt_index source;
    kt_index offset;
    kt_index columns;
} kt_update;

enum { KT_ALL_TILES = -1 };

/* One thread's unit of work: a run of supernodes, or one tile of one. */
typedef struct kt_task {
    kt_index begin;
    kt_index end;
    kt_index tile;
    double work;
} kt_task;

/* What is left to do of a supernode; shared between threads. */
typedef struct kt_pending {
    int triangle; /* 1 until a wide supernode's triangle is factored */
    int tiles;
} kt_pending;

typedef struct kt_ldl_scratch {
    kt_index
        *relative; /* by pivot: the offset of its row in the current tile; in a solve, its copy */
    kt_index *offsets; /* the same, by row of an update's source */
    double *scaled;    /* rows of L times D */
    struct kt_thin_batch *batch;
} kt_ldl_scratch;

typedef struct kt_ldl {
    kt_pool pool;
    kt_pool values; /* of L */
    kt_index size;

    /* For the caller to fill before each factorization, by pivot. */
    kt_ldl_matrix matrix;
    signed char *sign;
    double shift; /* each pivot grows by shift * the magnitude of its terms */

    /* The vectors of a solve, interleaved: entry k of vector v is x[k * vectors + v]. */
    double *x;

    kt_index supernode_count;
    kt_supernode *supernodes;
    kt_index tallest;
    kt_count *update_start; /* by supernode */
    kt_update *updates;
    double *pivots;
    kt_count repaired; /* pivots, in the latest factorization */

    kt_microkernel multiply;
    int threads;
    kt_index task_count;
    kt_task *tasks;          /* in an order in which none depends on a later one */
    kt_pending *pending;     /* by supernode */
    kt_ldl_scratch *scratch; /* by thread */
    kt_stages stages;
} kt_ldl;

/* An estimate of the memory that kt_ldl_analyse would take. */
double kt_ldl_bytes(const kt_tree *tree);

/* Lays out the factor and allocates all that the calls below need. Check ldl->pool.failed, and
 * kt_must_stop. */
void kt_ldl_analyse(kt_ldl *ldl, const kt_sparse *graph, const kt_tree *tree,
                    const kt_context *context);

/* Factors ldl->matrix. A pivot of the wrong sign is given the right one and counted in repaired, so
 * this cannot fail. It returns early, leaving no usable factor, if the context says to stop. */
void kt_ldl_factor(kt_ldl *ldl, const kt_context *context);

/* Solves in place for the 1 or 2 vectors in ldl->x. */
void kt_ldl_solve(const kt_ldl *ldl, int vectors);

void kt_ldl_free(kt_ldl *ldl);

/* ---- For the analysis. supernode_of is by pivot. ---- */

static inline kt_index kt_parent_supernode(const kt_ldl *ldl, const kt_index *supernode_of,
                                           kt_index p)
{
    const kt_supernode *snode = &ldl->supernodes[p];
    return snode->height > snode->width ? supernode_of[snode->rows[snode->width]] : KT_NO_PIVOT;
}

/* Turns each supernode's work into that of its subtree, and returns that of the whole forest. */
double kt_sum_over_subtrees(const kt_ldl *ldl, const kt_index *supernode_of, double *work);

/* Whether a supernode is large enough for the threads to share it in a solve. */
static inline bool kt_is_shared(const kt_supernode *snode)
{
    return kt_is_wide(snode) &&
           (kt_count)(snode->height - snode->width) * snode->width >= KT_SHARED_ENTRIES;
}

#endif
