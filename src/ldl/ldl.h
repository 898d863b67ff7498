/* A supernodal LDL' factorization of a quasi-definite matrix, whose pivot signs are known.
 *
 * L is stored as panels: runs of columns that share their rows, each a dense block. A panel gathers
 * its updates from earlier panels in a fixed order, so the bits do not depend on the threads. */
#ifndef KT_LDL_LDL_H
#define KT_LDL_LDL_H

#include "base/context.h"
#include "ldl/tree.h"

enum {
    KT_PANEL_WIDTH = 192, /* deep enough for dgemm's full speed, narrow enough to share out */
    KT_UPDATE_ROWS = 512, /* of an update that is formed at once, so that it stays in cache */
    KT_LDL_MAX_VECTORS = 2
};

typedef struct kt_panel {
    kt_index first; /* pivot */
    kt_index width;
    kt_index height; /* its own pivots' rows, then the rows below */
    kt_index *rows;  /* ascending */
    double *values;  /* height by width, by column; the diagonal and above hold nothing */
} kt_panel;

/* The rows of an earlier panel, from offset on, of which the first `columns` are our pivots. */
typedef struct kt_update {
    kt_index source;
    kt_index offset;
    kt_index columns;
} kt_update;

/* A run of panels for one thread. */
typedef struct kt_task {
    kt_index begin;
    kt_index end;
    double work;
} kt_task;

typedef struct kt_ldl_scratch {
    kt_index *place;    /* by pivot: its row in the current panel */
    kt_index *relative; /* the places of an update's rows */
    double *scaled;     /* rows of L times D */
    double *product;    /* a block of an update */
} kt_ldl_scratch;

typedef struct kt_ldl {
    kt_pool pool;
    kt_index size;

    /* For the caller to fill before each factorization, by pivot. */
    kt_sparse lower; /* by column, sorted, so that the diagonal comes first */
    signed char *sign;
    double shift; /* each pivot grows by this share of the terms that made it */

    kt_index panel_count;
    kt_panel *panels;
    kt_index tallest;
    kt_count *update_start; /* by panel */
    kt_update *updates;
    double *pivots;
    kt_count repaired; /* pivots, in the latest factorization */

    int threads;
    kt_index task_count;
    kt_task *tasks;          /* none needs a later one */
    int *finished;           /* by panel; shared between threads */
    kt_ldl_scratch *scratch; /* by thread */
    double *solve_scratch;
} kt_ldl;

/* Lays out the factor and allocates all that the calls below need. Check ldl->pool.failed. */
void kt_ldl_analyse(kt_ldl *ldl, const kt_sparse *graph, const kt_tree *tree, int threads);

/* Factors ldl->lower. A pivot of the wrong sign is given the right one and counted in repaired, so
 * this cannot fail. It returns early, leaving no usable factor, if the context says to stop. */
void kt_ldl_factor(kt_ldl *ldl, const kt_context *context);

/* Solves in place for 1 or 2 vectors, interleaved: entry k of vector v is x[k * vectors + v]. */
void kt_ldl_solve(const kt_ldl *ldl, double *x, int vectors);

void kt_ldl_free(kt_ldl *ldl);

#endif
