/* A compensated sum of products: as exact as if it were made in twice the precision. */
#ifndef KT_MODEL_TALLY_H
#define KT_MODEL_TALLY_H

#include "base/parallel.h"
#include "model/sparse.h"

#include <math.h>

typedef struct kt_tally {
    double sum;
    double lost; /* to rounding, in the products and in their sum */
    double size; /* of the terms */
} kt_tally;

KT_INLINE double kt_product_rounding(double a, double b)
{
    return fma(a, b, -(a * b));
}

KT_INLINE void kt_add_product(kt_tally *tally, double a, double b)
{
    const double term = a * b;
    const double sum = tally->sum + term;
    const double added = sum - tally->sum;
    tally->lost += kt_product_rounding(a, b) + ((tally->sum - (sum - added)) + (term - added));
    tally->sum = sum;
    tally->size += fabs(term);
}

KT_INLINE double kt_total(kt_tally tally)
{
    return tally.sum + tally.lost;
}

/* The value less the total. The large parts cancel first, so the small one is not lost. */
KT_INLINE double kt_less_total(double value, kt_tally tally)
{
    return (value - tally.sum) - tally.lost;
}

/* The inner product of one line with a dense vector. */
KT_INLINE kt_tally kt_line_product(const kt_sparse *a, kt_index line, const double *dense)
{
    kt_tally product = {0};
    for (kt_count p = a->start[line]; p < a->start[line + 1]; p++)
        kt_add_product(&product, a->value[p], dense[a->index[p]]);
    return product;
}

#endif
