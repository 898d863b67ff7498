/* What every element formula shares. This header and the formula headers are C11 and CUDA C++.
 *
 * A kernel visits each variable of its extent once. Its formula, kt_NAME_at(args, variable,
 * reductions), touches that variable's entries alone, so an executor may visit them in any order
 * and all at once. A formula branches on the variable's kind, and otherwise only selects, so a run
 * of one kind compiles to vector code. */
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

typedef struct kt_variable {
    kt_index k; /* counts from the start of the kernel's extent */
    int kind;
} kt_variable;

KT_FORMULA bool kt_is_column(kt_variable v)
{
    return v.kind < KT_ROW_KINDS;
}

KT_FORMULA bool kt_is_free_column(kt_variable v)
{
    return v.kind == 0;
}

KT_FORMULA bool kt_is_equality(kt_variable v)
{
    return v.kind == KT_ROW_KINDS;
}

KT_FORMULA bool kt_is_inequality(kt_variable v)
{
    return v.kind > KT_ROW_KINDS;
}

KT_FORMULA bool kt_has_bound(kt_variable v, int side)
{
    return v.kind >> side & 1;
}

#define KT_FOR_FINITE_BOUNDS(side, variable)                                                       \
    for (int side = KT_LOWER; (side) < KT_SIDES; (side)++)                                         \
        if (kt_has_bound(variable, side))

enum { KT_SUM_SLOTS = 4, KT_MAX_SLOTS = 8 };

/* Each kernel names the slots that it uses. All start at 0. */
typedef struct kt_reductions {
    double sum[KT_SUM_SLOTS];
    double max[KT_MAX_SLOTS];
} kt_reductions;

/* A sweep is a kernel fused with a product. Its formula, kt_NAME_at(args, variable, input,
 * reductions), also gets the variable's entry of A'in or of A in. */
enum { KT_SCALAR_SLOTS = 4 };

/* The numbers that change from one repetition of a sweep to the next. */
typedef struct kt_scalars {
    double value[KT_SCALAR_SLOTS];
} kt_scalars;

typedef struct kt_sweep_input {
    double product;
    kt_scalars scalars; /* all 0 in a sweep that is not repeated */
} kt_sweep_input;

/* A NaN value is ignored here; the sums catch it. */
KT_FORMULA double kt_larger(double known, double value)
{
    return value > known ? value : known;
}

KT_FORMULA double kt_smaller(double known, double value)
{
    return value < known ? value : known;
}

KT_FORMULA void kt_raise(double *maximum, double value)
{
    *maximum = kt_larger(*maximum, value);
}

KT_FORMULA void kt_merge_reductions(kt_reductions *into, const kt_reductions *part)
{
    for (int slot = 0; slot < KT_SUM_SLOTS; slot++) into->sum[slot] += part->sum[slot];
    for (int slot = 0; slot < KT_MAX_SLOTS; slot++) kt_raise(&into->max[slot], part->max[slot]);
}

#endif
