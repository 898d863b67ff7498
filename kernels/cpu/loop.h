/* Makes an element formula into a kernel: a vector loop over a run of variables of one kind. */
#ifndef KT_KERNELS_CPU_LOOP_H
#define KT_KERNELS_CPU_LOOP_H

#include "base/parallel.h"
#include "executor.h"

_Static_assert(KT_SUM_SLOTS == 4 && KT_MAX_SLOTS == 8, "the lists below name each slot");

/* OpenMP reduces only plain variables, so each slot has one. */
#define KT_EACH_SUM(X) X(0) X(1) X(2) X(3)
#define KT_EACH_MAX(X) KT_EACH_SUM(X) X(4) X(5) X(6) X(7)
#define KT_DECLARE_SUM(slot) double sum##slot = 0;
#define KT_DECLARE_MAX(slot) double max##slot = 0;
#define KT_SUM_CLAUSE(slot) reduction(+ : sum##slot)
#define KT_MAX_CLAUSE(slot) reduction(max : max##slot)
#define KT_ADD_SUM(slot) sum##slot += part.sum[slot];
#define KT_RAISE_MAX(slot) max##slot = kt_larger(max##slot, part.max[slot]);
#define KT_LIST_SUM(slot) sum##slot,
#define KT_LIST_MAX(slot) max##slot,
#define KT_SIMD_WITH(clauses) KT_PRAGMA(omp simd clauses)

/* Defines NAME_loop over NAME_of, which gives one variable's reductions. */
// clang-format off
#define KT_DEFINE_LOOP(name, operands)                                                             \
    KT_INLINE kt_reductions name##_loop(const operands *args, kt_index begin, kt_index end,        \
                                        const int kind)                                            \
    {                                                                                              \
        KT_EACH_SUM(KT_DECLARE_SUM) KT_EACH_MAX(KT_DECLARE_MAX)                                    \
        KT_SIMD_WITH(KT_EACH_SUM(KT_SUM_CLAUSE) KT_EACH_MAX(KT_MAX_CLAUSE))                        \
        for (kt_index k = begin; k < end; k++) {                                                   \
            const kt_reductions part = name##_of(args, k, kind);                                   \
            KT_EACH_SUM(KT_ADD_SUM) KT_EACH_MAX(KT_RAISE_MAX)                                      \
        }                                                                                          \
        return (kt_reductions){{KT_EACH_SUM(KT_LIST_SUM)}, {KT_EACH_MAX(KT_LIST_MAX)}};            \
    }
// clang-format on

/* Has a loop for each of the four kinds from the first on. */
#define KT_LOOP_BY_BOUNDS(name, args, kind, first)                                                 \
    switch ((kind) - (first)) {                                                                    \
    case 0: return name##_loop(args, begin, end, first);                                           \
    case 1: return name##_loop(args, begin, end, (first) + 1);                                     \
    case 2: return name##_loop(args, begin, end, (first) + 2);                                     \
    default: return name##_loop(args, begin, end, (first) + 3);                                    \
    }

/* Defines kt_NAME_kernel. The arguments are a local copy, so that they cannot alias the vectors and
 * stay in registers. */
#define KT_DEFINE_KERNEL(name, extent)                                                             \
    KT_INLINE kt_reductions name##_of(const kt_##name##_args *args, kt_index k, const int kind)    \
    {                                                                                              \
        kt_reductions reductions = {0};                                                            \
        kt_##name##_at(args, (kt_variable){k, kind}, &reductions);                                 \
        return reductions;                                                                         \
    }                                                                                              \
    KT_DEFINE_LOOP(name, kt_##name##_args)                                                         \
    KT_HOT static kt_reductions name##_run(const void *shared, int kind, kt_index begin,           \
                                           kt_index end)                                           \
    {                                                                                              \
        const kt_##name##_args args = *(const kt_##name##_args *)shared;                           \
        if (kind < KT_ROW_KINDS) KT_LOOP_BY_BOUNDS(name, &args, kind, 0)                           \
        KT_LOOP_BY_BOUNDS(name, &args, kind, KT_ROW_KINDS)                                         \
    }                                                                                              \
    const kt_kernel kt_##name##_kernel = {#name, extent, name##_run};

/* The same for a sweep. */
#define KT_DEFINE_SWEEP(name, extent)                                                              \
    typedef struct name##_operands {                                                               \
        kt_##name##_args args;                                                                     \
        kt_scalars scalars;                                                                        \
        const double *products;                                                                    \
        kt_index first;                                                                            \
    } name##_operands;                                                                             \
    KT_INLINE kt_reductions name##_of(const name##_operands *o, kt_index k, const int kind)        \
    {                                                                                              \
        kt_reductions reductions = {0};                                                            \
        const kt_sweep_input input = {o->products[(kt_count)k - o->first], o->scalars};            \
        kt_##name##_at(&o->args, (kt_variable){k, kind}, input, &reductions);                      \
        return reductions;                                                                         \
    }                                                                                              \
    KT_DEFINE_LOOP(name, name##_operands)                                                          \
    KT_HOT static kt_reductions name##_run(const void *args, const kt_scalars *scalars,            \
                                           const double *products, int kind, kt_index begin,       \
                                           kt_index end)                                           \
    {                                                                                              \
        const name##_operands o = {*(const kt_##name##_args *)args, *scalars, products, begin};    \
        KT_LOOP_BY_BOUNDS(name, &o, kind, (extent) == KT_ROWS ? KT_ROW_KINDS : 0)                  \
    }                                                                                              \
    const kt_sweep_kernel kt_##name##_kernel = {#name, extent, sizeof(kt_##name##_args),           \
                                                name##_run};

#endif
