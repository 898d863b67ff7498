/* Assembles a form's Schur complement on the CPU, and maps vectors to and from it. With the kept
 * variables first, K = [K11 K12; K21 D] for a diagonal D, and S = K11 - K12 D^-1 K21. In the row
 * and column forms S is the matrix of the normal equations. See kkt/form.h.
 *
 * It copies no value of A, and stores no S: it reads the problem, and multiplies by the executor's
 * tiles. */
#ifndef KT_KKT_SCHUR_H
#define KT_KKT_SCHUR_H

#include "cpu/cpu_executor.h"
#include "kkt/plan.h"
#include "ldl/matrix.h"

typedef struct kt_schur {
    kt_pool pool;
    const kt_problem *problem;
    const kt_tiles *tiles; /* of A' and of A, by extent */
    int threads;
    kt_extent eliminated; /* but for its dense variables; KT_VARIABLES if none is */
    kt_index pivots;
    kt_index *variable; /* by pivot */
    kt_index *pivot;    /* by variable, or KT_ELIMINATED */
    kt_index dense_count;
    kt_index *dense; /* the variables of that extent that are kept */

    /* Each eliminated variable's entries in the order of their pivots, and the place of each among
     * its entries in the problem. */
    kt_count first_entry; /* the problem's, that these begin with */
    kt_index *sorted_pivot;
    uint8_t *sorted_place;
    uint64_t *is_last; /* a bit for each entry of the problem: is it the last of those? */

    /* These are of the latest kt_schur_set_diagonal. */
    const double *diagonal;
    kt_regularisation regularisation;
    double *inverse; /* by variable, in that extent: D^-1, or 0 if it is dense */
} kt_schur;

/* The executor is the CPU's. Check schur->pool.failed. */
void kt_schur_init(kt_schur *schur, const kt_problem *problem, const kt_plan *plan,
                   kt_executor *executor, int threads);

/* S is now that of K with this diagonal, regularised. The array must outlive the assembly. */
void kt_schur_set_diagonal(kt_schur *schur, const double *diagonal,
                           kt_regularisation regularisation);

/* S, by pivot. */
kt_ldl_matrix kt_schur_matrix(const kt_schur *schur);

/* x = r1 - K12 D^-1 r2, where rhs = (r1, r2) is by variable, and x is by pivot and interleaved as
 * kt_ldl_solve takes it. Leaves D^-1 r2 in the solution. */
void kt_schur_reduce(const kt_schur *schur, int vectors, const double *const rhs[],
                     double *const solution[], double *x);

/* solution = (x, D^-1 (r2 - K21 x)), by variable. It must follow kt_schur_reduce. */
void kt_schur_expand(const kt_schur *schur, int vectors, double *x, double *const solution[]);

void kt_schur_free(kt_schur *schur);

#endif
