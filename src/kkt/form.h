/* The three forms of K are one idea. Some variables, no two of them adjacent, are eliminated by
 * their diagonal entries, and the Schur complement on those that are kept is factored.
 *
 * Eliminating the columns gives the normal equations by rows, and eliminating the rows those by
 * columns. The augmented system eliminates nothing. A dense column or row would fill the normal
 * equations, so it is never eliminated. Keeping it makes the Schur complement indefinite, so for a
 * Cholesky solver it goes into a dense border instead. */
#ifndef KT_KKT_FORM_H
#define KT_KKT_FORM_H

#include "base/progress.h"
#include "kkt/kkt.h"

enum { KT_ELIMINATED = -1, KT_DENSE_BORDER = -2 };

/* A longer variable's products are quicker as part of a block product, so LDL' keeps it. */
enum { KT_LONGEST_ELIMINATED = 256 };

typedef struct kt_split {
    kt_index kept;
    kt_index dense_border;
    kt_index dense;     /* dense columns or rows, whether kept or in the border */
    kt_index *variable; /* by vertex, which is a kept variable's number among the kept */
    kt_index *vertex;   /* by variable; or KT_ELIMINATED, or KT_DENSE_BORDER */
    double assembly;    /* products to form the Schur complement, which bound its entries */
} kt_split;

/* The flops to form and factor the border's own Schur complement, once its columns are solved
 * for. */
static inline double kt_border_flops(double dense_border, double pivots)
{
    return dense_border * dense_border * (2 * pivots + dense_border / 3);
}

/* Both take their arrays from the pool: check pool->failed. */
kt_split kt_split_new(kt_pool *pool, const kt_problem *problem, kt_form form, bool definite);

/* An estimate of the Schur complement's entries, from the lists of a few vertices. Check
 * pool->failed. */
double kt_sample_graph_entries(kt_pool *pool, const kt_problem *problem, const kt_split *split);

/* The pattern of the Schur complement, by vertex: both triangles, no diagonal, unsorted. If it has
 * more than `most` entries, or the solve must stop, gives a zeroed struct instead. If all variables
 * are kept, it shares the problem's arrays. */
kt_sparse kt_schur_graph(kt_pool *pool, const kt_problem *problem, const kt_split *split,
                         double most, kt_heartbeat *heartbeat);

#endif
