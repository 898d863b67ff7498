/* A compensated sum of products: as exact as if it were made in twice the precision. */
#ifndef KT_MODEL_TALLY_H
#define KT_MODEL_TALLY_H

#include "base/parallel.h"

#include <math.h>

typedef struct kt_tally {
    double sum;
    double lost; /* to rounding, in the products and in their sum */
    double size; /* of the terms */
} kt_tally;

KT_INLINE void kt_add_product(kt_tally *tally, double a, double b)
{
    const double term = a * b;
    const double sum = tally->sum + term;
    const double added = sum - tally->sum;
    tally->lost += fma(a, b, -term) + ((tally->sum - (sum - added)) + (term - added));
    tally->sum = sum;
    tally->size += fabs(term);
}

KT_INLINE double kt_total(kt_tally tally)
{
    return tally.sum + tally.lost;
}

#endif
