#include "cuda/kkt_kernels.h"

#include "cuda/grid.cuh"

// ---- Normal equations ----

KT_KERNEL compute_weights(kt_normal_vectors v, kt_diagonal diagonal, double minimum)
{
    KT_FOR_ITEMS (k, v.variables) {
        const double entry = diagonal.value[k];
        const double size =
            fabs(entry + kt_diagonal_shift(diagonal.regularisation, k < diagonal.columns));
        const kt_index position = v.position[k];
        const double divisor = entry == 0 ? fmax(size, minimum) : size;
        v.weight[k] = position < 0 ? 1 / divisor : size;
        if (position >= v.pivots) v.border_diagonal[position - v.pivots] = size;
    }
}

cudaError_t kt_launch_compute_weights(cudaStream_t stream, kt_normal_vectors v,
                                      kt_diagonal diagonal, double minimum)
{
    return kt_launch_over(v.variables, compute_weights, stream, v, diagonal, minimum);
}

// The first place from begin on whose item is at least the wanted one, or end.
template <typename T>
static __device__ kt_count lower_bound(const T *sorted, kt_count begin, kt_count end, T wanted)
{
    while (begin < end) {
        const kt_count middle = begin + (end - begin) / 2;
        if (sorted[middle] < wanted)
            begin = middle + 1;
        else
            end = middle;
    }
    return begin;
}

// Looks for each entry of the shorter row in the longer. In dense rows it is the next one.
static __device__ double weighted_dot(const kt_entry_dots &d, kt_count shorter, kt_count longer)
{
    double sum = 0;
    kt_count q = d.g_start[longer];
    const kt_count end = d.g_start[longer + 1];
    for (kt_count p = d.g_start[shorter]; p < d.g_start[shorter + 1] && q < end; p++) {
        const kt_index k = d.g_index[p];
        if (d.g_index[q] < k) q = lower_bound(d.g_index, q + 1, end, k);
        if (q < end && d.g_index[q] == k) sum += d.g_value[p] * d.g_value[q++] * d.weight[k];
    }
    return sum;
}

KT_KERNEL dot_rows(kt_entry_dots d, double *lower)
{
    KT_FOR_ITEMS (entry, d.entries) {
        const kt_count i = lower_bound(d.start + 1, 0, d.rows, entry + 1);
        const kt_count j = d.index[entry];
        const bool is_shorter = d.g_start[i + 1] - d.g_start[i] < d.g_start[j + 1] - d.g_start[j];
        lower[entry] = weighted_dot(d, is_shorter ? i : j, is_shorter ? j : i);
    }
}

cudaError_t kt_launch_dot_rows(cudaStream_t stream, kt_entry_dots dots, double *lower)
{
    return kt_launch_over(dots.entries, dot_rows, stream, dots, lower);
}

KT_KERNEL reduce(kt_normal_vectors v, const double *rhs, double *reduced)
{
    KT_FOR_ITEMS (k, v.variables) {
        const kt_index position = v.position[k];
        v.work[k] = position < 0 ? v.weight[k] * rhs[k] : rhs[k];
        if (position >= v.pivots) reduced[position] = rhs[k];
    }
}

cudaError_t kt_launch_reduce(cudaStream_t stream, kt_normal_vectors v, const double *rhs,
                             double *reduced)
{
    return kt_launch_over(v.variables, reduce, stream, v, rhs, reduced);
}

KT_KERNEL expand(kt_normal_vectors v, const double *rhs, const double *x, double *solution)
{
    KT_FOR_ITEMS (k, v.variables) {
        const kt_index position = v.position[k];
        const double found = position >= v.pivots ? x[position] : v.work[k];
        solution[k] = v.sign * (position < 0 ? v.weight[k] * (found - rhs[k]) : found);
    }
}

cudaError_t kt_launch_expand(cudaStream_t stream, kt_normal_vectors v, const double *rhs,
                             const double *x, double *solution)
{
    return kt_launch_over(v.variables, expand, stream, v, rhs, x, solution);
}

// ---- The shift ----

// A pivot is at risk only if nearly all of its terms cancel. Their magnitude is then twice that of
// the terms of either sign.
static __device__ double shifted(double entry, double magnitude, double shift)
{
    return entry + copysign(2 * shift * (fabs(entry) + magnitude), entry);
}

static __device__ double entry_of(const kt_sparse_diagonal &d, kt_count i)
{
    return i < d.pivots ? d.value[d.place[i]] : -d.border_diagonal[i - d.pivots];
}

KT_KERNEL invert(kt_sparse_diagonal diagonal, double *inverse)
{
    KT_FOR_ITEMS (i, diagonal.size) inverse[i] = 1 / fabs(entry_of(diagonal, i));
}

cudaError_t kt_launch_invert(cudaStream_t stream, kt_sparse_diagonal diagonal, double *inverse)
{
    return kt_launch_over(diagonal.size, invert, stream, diagonal, inverse);
}

KT_KERNEL shift_diagonal(kt_sparse_diagonal d, const double *magnitude, double shift)
{
    KT_FOR_ITEMS (i, d.size)
        d.value[d.place[i]] = shifted(entry_of(d, i), magnitude ? magnitude[i] : 0, shift);
}

cudaError_t kt_launch_shift_diagonal(cudaStream_t stream, kt_sparse_diagonal diagonal,
                                     const double *magnitude, double shift)
{
    return kt_launch_over(diagonal.size, shift_diagonal, stream, diagonal, magnitude, shift);
}

KT_KERNEL add_diagonal(kt_count size, double *matrix, const double *diagonal, double shift)
{
    KT_FOR_ITEMS (j, size)
        matrix[j * size + j] = shifted(matrix[j * size + j] + diagonal[j], 0, shift);
}

cudaError_t kt_launch_add_diagonal(cudaStream_t stream, kt_index size, double *matrix,
                                   const double *diagonal, double shift)
{
    return kt_launch_over(size, add_diagonal, stream, size, matrix, diagonal, shift);
}

KT_KERNEL spread(kt_count entries, double *value, const kt_index *source, const double *lower)
{
    KT_FOR_ITEMS (p, entries) value[p] = lower[source[p]];
}

cudaError_t kt_launch_spread(cudaStream_t stream, kt_count entries, double *value,
                             const kt_index *source, const double *lower)
{
    return kt_launch_over(entries, spread, stream, entries, value, source, lower);
}
