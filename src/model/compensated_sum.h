/* A compensated sum of products: as exact as if it were made in twice the precision. */
#ifndef KT_MODEL_COMPENSATED_SUM_H
#define KT_MODEL_COMPENSATED_SUM_H

#include "base/parallel.h"
#include "model/sparse.h"

#include <math.h>

typedef struct kt_compensated_sum {
    double sum;
    double error;     /* the rounding errors of the products and of their sum */
    double magnitude; /* the sum of the terms' absolute values */
} kt_compensated_sum;

KT_INLINE double kt_product_rounding(double a, double b)
{
    return fma(a, b, -(a * b));
}

KT_INLINE void kt_add_product(kt_compensated_sum *total, double a, double b)
{
    const double term = a * b;
    const double sum = total->sum + term;
    const double added = sum - total->sum;
    total->error += kt_product_rounding(a, b) + ((total->sum - (sum - added)) + (term - added));
    total->sum = sum;
    total->magnitude += fabs(term);
}

/* Adds the terms of another sum. */
KT_INLINE void kt_add_sum(kt_compensated_sum *total, kt_compensated_sum other)
{
    const double magnitude = total->magnitude + other.magnitude;
    kt_add_product(total, other.sum, 1);
    total->error += other.error;
    total->magnitude = magnitude;
}

KT_INLINE double kt_sum_value(kt_compensated_sum total)
{
    return total.sum + total.error;
}

/* value - total. The large parts cancel first, so the error term is not lost. */
KT_INLINE double kt_minus_sum(double value, kt_compensated_sum total)
{
    return (value - total.sum) - total.error;
}

/* The inner product of column or row k with a dense vector. */
KT_INLINE kt_compensated_sum kt_compensated_dot(const kt_sparse *a, kt_index k, const double *dense)
{
    kt_compensated_sum product = {0};
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++)
        kt_add_product(&product, a->value[p], dense[a->index[p]]);
    return product;
}

#endif
