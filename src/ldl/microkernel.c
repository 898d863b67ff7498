#include "ldl/microkernel.h"

#include <stddef.h>

/* Defines a microkernel that keeps `lanes` rows of each block, by `span` columns, in registers. If
 * that is only a part of the result, it takes the depth in steps that stay in the cache for the
 * other parts. */
#define DEFINE_MICROKERNEL(name, target, lanes, span, step)                                        \
    typedef double name##_vector                                                                   \
        __attribute__((vector_size((lanes) * sizeof(double)), aligned(8), may_alias));             \
    target KT_INLINE void name##_part(const kt_microkernel_args *task, kt_block_products result,   \
                                      int row, int column, int begin, const int blocks)            \
    {                                                                                              \
        name##_vector sum[KT_GROUP_BLOCKS][span];                                                  \
        FOR_PART(s, c, blocks, span)                                                               \
        sum[s][c] = begin ? *(name##_vector *)&result[s][column + c][row] : (name##_vector){0};    \
        const kt_count end = kt_min(begin + (step), task->depth);                                  \
        for (kt_count t = begin; t < end; t++) {                                                   \
            __builtin_prefetch(task->upcoming + t, 0, 2);                                          \
            FOR_PART(s, c, blocks, span)                                                           \
            sum[s][c] += *(const name##_vector *)(task->left[s] + t * KT_BLOCK_ROWS + row) *       \
                         task->right[t * KT_BLOCK_ROWS + column + c];                              \
        }                                                                                          \
        FOR_PART(s, c, blocks, span) * (name##_vector *)&result[s][column + c][row] = sum[s][c];   \
    }                                                                                              \
    target static void name(const kt_microkernel_args *shared, kt_block_products result)           \
    {                                                                                              \
        const kt_microkernel_args task = *shared;                                                  \
        for (int begin = 0; begin < task.depth; begin += (step))                                   \
            for (int column = 0; column < task.columns; column += (span))                          \
                for (int row = 0; row < KT_BLOCK_ROWS; row += (lanes))                             \
                    WITH_CONSTANT_BLOCKS(task.blocks, name##_part, &task, result, row, column,     \
                                         begin);                                                   \
    }

#define FOR_PART(s, c, blocks, span)                                                               \
    _Pragma("GCC unroll 8") for (int c = 0; c < (span); c++)                                       \
        _Pragma("GCC unroll 3") for (int s = 0; s < (blocks); s++)

#define WITH_CONSTANT_BLOCKS(blocks, function, ...)                                                \
    switch (blocks) {                                                                              \
    case 1: function(__VA_ARGS__, 1); break;                                                       \
    case 2: function(__VA_ARGS__, 2); break;                                                       \
    default: function(__VA_ARGS__, KT_GROUP_BLOCKS);                                               \
    }

DEFINE_MICROKERNEL(multiply_by_twos, , 2, 4, 64)

#ifdef __x86_64__
DEFINE_MICROKERNEL(multiply_by_fours, __attribute__((target("fma"))), 4, 4, 64)
DEFINE_MICROKERNEL(multiply_by_eights, __attribute__((target("avx512f"))), 8, 8, KT_MAX_WIDTH)
#endif

kt_microkernel kt_microkernel_at(int position)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && position-- == 0) return multiply_by_eights;
    if (__builtin_cpu_supports("fma") && position-- == 0) return multiply_by_fours;
#endif
    return position == 0 ? multiply_by_twos : NULL;
}
