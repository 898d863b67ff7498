#include "ldl/product.h"

#include <stddef.h>

/* Defines a kt_multiplier that keeps a vector of `lanes` rows from each slab, by `span` columns, in
 * registers. If that is only a part of the result, the depth goes in steps that stay in the cache
 * for the other parts. */
#define DEFINE_MULTIPLIER(name, target, lanes, span, step)                                         \
    typedef double name##_vector                                                                   \
        __attribute__((vector_size((lanes) * sizeof(double)), aligned(8), may_alias));             \
    target KT_INLINE void name##_part(const kt_product_task *task, kt_slab_products result,        \
                                      int row, int column, int begin, const int slabs)             \
    {                                                                                              \
        name##_vector sum[KT_GROUP_SLABS][span];                                                   \
        FOR_PART(s, c, slabs, span)                                                                \
        sum[s][c] = begin ? *(name##_vector *)&result[s][column + c][row] : (name##_vector){0};    \
        const kt_count end = kt_fewer(begin + (step), task->depth);                                \
        for (kt_count t = begin; t < end; t++) {                                                   \
            const double *left = task->left + t * KT_SLAB + row;                                   \
            __builtin_prefetch(task->upcoming + t, 0, 2);                                          \
            FOR_PART(s, c, slabs, span)                                                            \
            sum[s][c] += *(const name##_vector *)(left + s * task->slab_size) *                    \
                         task->right[t * KT_SLAB + column + c];                                    \
        }                                                                                          \
        FOR_PART(s, c, slabs, span) * (name##_vector *)&result[s][column + c][row] = sum[s][c];    \
    }                                                                                              \
    target static void name(const kt_product_task *shared, kt_slab_products result)                \
    {                                                                                              \
        const kt_product_task task = *shared;                                                      \
        for (int begin = 0; begin < task.depth; begin += (step))                                   \
            for (int column = 0; column < task.columns; column += (span))                          \
                for (int row = 0; row < KT_SLAB; row += (lanes))                                   \
                    WITH_CONSTANT_SLABS(task.slabs, name##_part, &task, result, row, column,       \
                                        begin);                                                    \
    }

#define FOR_PART(s, c, slabs, span)                                                                \
    _Pragma("GCC unroll 8") for (int c = 0; c < (span); c++)                                       \
        _Pragma("GCC unroll 3") for (int s = 0; s < (slabs); s++)

#define WITH_CONSTANT_SLABS(slabs, function, ...)                                                  \
    switch (slabs) {                                                                               \
    case 1: function(__VA_ARGS__, 1); break;                                                       \
    case 2: function(__VA_ARGS__, 2); break;                                                       \
    default: function(__VA_ARGS__, KT_GROUP_SLABS);                                                \
    }

DEFINE_MULTIPLIER(multiply_by_twos, , 2, 4, 64)

#ifdef __x86_64__
DEFINE_MULTIPLIER(multiply_by_fours, __attribute__((target("fma"))), 4, 4, 64)
DEFINE_MULTIPLIER(multiply_by_eights, __attribute__((target("avx512f"))), 8, 8, KT_PANEL_WIDTH)
#endif

kt_multiplier kt_multiplier_at(int position)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && position-- == 0) return multiply_by_eights;
    if (__builtin_cpu_supports("fma") && position-- == 0) return multiply_by_fours;
#endif
    return position == 0 ? multiply_by_twos : NULL;
}
