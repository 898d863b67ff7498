/* What every element formula shares. This header and the formula headers are C11 and CUDA C++.
 *
 * A "pass" visits each node once. Its formula, kt_NAME_at(args, node, totals), touches that node's
 * entries alone, so an executor may run the nodes in any order and all at once. A formula branches
 * on the node's kind, and otherwise only selects, so a run of one kind compiles to vector code. */
#ifndef KT_KERNELS_ELEMENT_H
#define KT_KERNELS_ELEMENT_H

#include "model/problem.h"

#include <math.h>
#include <stdbool.h>

#ifdef __CUDACC__
#define KT_FORMULA __host__ __device__ __forceinline__
#else
#define KT_FORMULA static inline __attribute__((always_inline))
#endif

typedef struct kt_node {
    kt_index k;
    int kind;
} kt_node;

KT_FORMULA bool kt_is_column(kt_node n)
{
    return n.kind < KT_ROW_KINDS;
}

KT_FORMULA bool kt_is_equality(kt_node n)
{
    return n.kind == KT_ROW_KINDS;
}

KT_FORMULA bool kt_is_inequality(kt_node n)
{
    return n.kind > KT_ROW_KINDS;
}

KT_FORMULA bool kt_has_side(kt_node n, int side)
{
    return n.kind >> side & 1;
}

#define KT_FOR_SIDES(side, node)                                                                   \
    for (int side = KT_LOWER; (side) < KT_SIDES; (side)++)                                         \
        if (kt_has_side(node, side))

enum { KT_SUM_SLOTS = 4, KT_MAX_SLOTS = 8 };

/* What a pass reduces to. Each pass names the slots that it uses. All start at 0. */
typedef struct kt_totals {
    double sum[KT_SUM_SLOTS];
    double max[KT_MAX_SLOTS];
} kt_totals;

/* Passes over a NaN, which the sums catch. */
KT_FORMULA double kt_larger(double known, double value)
{
    return value > known ? value : known;
}

KT_FORMULA void kt_raise(double *maximum, double value)
{
    *maximum = kt_larger(*maximum, value);
}

KT_FORMULA void kt_merge_totals(kt_totals *into, const kt_totals *part)
{
    for (int slot = 0; slot < KT_SUM_SLOTS; slot++) into->sum[slot] += part->sum[slot];
    for (int slot = 0; slot < KT_MAX_SLOTS; slot++) kt_raise(&into->max[slot], part->max[slot]);
}

#endif
