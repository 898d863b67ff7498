/* Solves with the factors. While the vector is sparse, a bitmap of its nonzeros leads from one
 * pivot to the next, so a solve costs little more than its arithmetic. Once that has passed a share
 * of the number of pivots, the bitmap is dropped, and every pivot is visited. */
#include "lu/lu.h"

#include <math.h>
#include <string.h>

enum { WORD = 64, PAGE = 4096, LEAST_CONTIGUOUS = 16 };

/* An eta, or a pivot of a sparse sweep, costs about as much as so many entries. */
enum { ETA_WORK = 4 };

typedef struct solve {
    kt_lu *lu;
    double *work;
    double drop;
    kt_index pivots;
    kt_count sparse_work_left; /* below 0 once the vector counts as dense */
} solve;

KT_INLINE solve begin_solve(kt_lu *lu, kt_index nonzeros)
{
    const kt_index pivots = lu->rows + lu->updates;
    return (solve){lu, lu->work, lu->drop_tolerance, pivots, pivots - 3 * (kt_count)nonzeros};
}

KT_INLINE bool is_sparse(const solve *s)
{
    return s->sparse_work_left >= 0;
}

/* ---- The bitmap ---- */

KT_INLINE void mark(const kt_lu *lu, kt_index k)
{
    lu->bits[(uint32_t)k / WORD] |= (uint64_t)1 << (uint32_t)k % WORD;
    lu->page_is_used[(uint32_t)k / PAGE] = true;
}

/* The first marked pivot from k on, or at least `end`. */
KT_INLINE kt_index next_marked(const kt_lu *lu, uint32_t k, kt_index end)
{
    while (k < (uint32_t)end) {
        const uint64_t word = lu->bits[k / WORD] >> k % WORD;
        if (word) return (kt_index)k + __builtin_ctzll(word);
        k = (k | (lu->page_is_used[k / PAGE] ? WORD - 1 : PAGE - 1)) + 1;
    }
    return end;
}

/* The last marked pivot up to k, or one below `begin`. */
KT_INLINE kt_index previous_marked(const kt_lu *lu, kt_index k, kt_index begin)
{
    while (k >= begin) {
        const uint64_t word = lu->bits[(uint32_t)k / WORD] << (WORD - 1 - (uint32_t)k % WORD);
        if (word) return k - __builtin_clzll(word);
        k = (k & (lu->page_is_used[(uint32_t)k / PAGE] ? -WORD : -PAGE)) - 1;
    }
    return k;
}

#define FOR_MARKED(k, s, word_index)                                                               \
    for (kt_index word_index = 0; word_index * WORD < (s)->pivots; word_index++)                   \
        if (!(s)->lu->page_is_used[word_index / (PAGE / WORD)])                                    \
            word_index += PAGE / WORD - 1;                                                         \
        else                                                                                       \
            for (uint64_t word = (s)->lu->bits[word_index], k = 0;                                 \
                 word && (k = (uint64_t)word_index * WORD + __builtin_ctzll(word), true);          \
                 word &= word - 1)

KT_INLINE void clear_bitmap(const solve *s)
{
    for (kt_index page = 0; page <= s->pivots / PAGE; page++) {
        if (!s->lu->page_is_used[page]) continue;
        s->lu->page_is_used[page] = false;
        memset(s->lu->bits + (kt_count)page * (PAGE / WORD), 0, PAGE / 8);
    }
}

/* ---- Triangular sweeps ---- */

/* work -= x times list k. A sorted list with no gaps is a dense vector. */
KT_INLINE void subtract_list(solve *s, const kt_lists *lists, kt_index k, double x, bool marks)
{
    const kt_index length = lists->span[k].length;
    const kt_index *restrict index = lists->index + lists->span[k].begin;
    const double *restrict value = lists->value + lists->span[k].begin;
    double *restrict work = s->work;
    if (marks) {
        s->sparse_work_left -= length + 1;
        for (kt_index p = 0; p < length; p++) {
            work[index[p]] -= x * value[p];
            mark(s->lu, index[p]);
        }
    } else if (length >= LEAST_CONTIGUOUS && index[length - 1] - index[0] == length - 1) {
        double *restrict part = work + index[0];
#pragma omp simd
        for (kt_index p = 0; p < length; p++) part[p] -= x * value[p];
    } else {
        kt_scatter_multiple(work, -x, index, value, length);
    }
}

KT_INLINE void eliminate(solve *s, const kt_lists *lists, kt_index k, bool marks)
{
    if (fabs(s->work[k]) > s->drop) subtract_list(s, lists, k, s->work[k], marks);
}

KT_INLINE void sweep_forward(solve *s, const kt_lists *lists, kt_index k, kt_index end)
{
    for (; is_sparse(s) && (k = next_marked(s->lu, k, end)) < end; k++)
        eliminate(s, lists, k, true);
    for (; k < end; k++) eliminate(s, lists, k, false);
}

KT_INLINE void sweep_backward(solve *s, const kt_lists *lists, kt_index begin, kt_index end)
{
    kt_index k = end - 1;
    for (; is_sparse(s) && (k = previous_marked(s->lu, k, begin)) >= begin; k--)
        eliminate(s, lists, k, true);
    for (; k >= begin; k--) eliminate(s, lists, k, false);
}

/* ---- Row etas ---- */

KT_INLINE double dot_with_eta(const solve *s, kt_index k)
{
    const kt_lists *r = &s->lu->r_rows;
    const kt_index *index = r->index + r->span[k].begin;
    const double *value = r->value + r->span[k].begin;
    double sum[4] = {0};
    kt_index p = 0;
    for (; p + 4 <= r->span[k].length; p += 4)
        for (int lane = 0; lane < 4; lane++)
            sum[lane] += value[p + lane] * s->work[index[p + lane]];
    for (; p < r->span[k].length; p++) sum[0] += value[p] * s->work[index[p]];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* By columns for a sparse vector, and by rows for a dense one, or for few etas. */
KT_INLINE void apply_etas(solve *s)
{
    kt_lu *lu = s->lu;
    const kt_count work_by_rows = lu->r_rows.used + ETA_WORK * (kt_count)lu->updates;
    if (is_sparse(s) && work_by_rows > ETA_WORK * (s->pivots - s->sparse_work_left)) {
        const kt_count before = s->sparse_work_left;
        sweep_forward(s, &lu->r_columns, 0, s->pivots);
        lu->update_work +=
            (double)(is_sparse(s) ? 2 * (before - s->sparse_work_left) : work_by_rows);
        return;
    }
    for (kt_index k = lu->rows; k < s->pivots; k++)
        if ((s->work[k] = -dot_with_eta(s, k)) != 0) mark(lu, k);
    lu->update_work += (double)work_by_rows;
}

/* The sweep with U has left rubbish at retired pivots, and this one leaves it at the new ones. */
KT_INLINE void apply_transposed_etas(solve *s)
{
    kt_lu *lu = s->lu;
    if (is_sparse(s) && ETA_WORK * (s->pivots - s->sparse_work_left) < lu->updates) {
        FOR_MARKED (k, s, w) s->work[k] = lu->inverse[k] != 0 ? s->work[k] : 0;
    } else {
        for (kt_index t = 0; t < lu->updates; t++) s->work[lu->retired[t]] = 0;
    }
    kt_index k = s->pivots - 1;
    for (; (k = is_sparse(s) ? previous_marked(lu, k, lu->rows) : k) >= lu->rows; k--) {
        if (fabs(s->work[k]) > s->drop) lu->update_work += lu->r_rows.span[k].length + ETA_WORK;
        eliminate(s, &lu->r_rows, k, is_sparse(s));
        s->work[k] = 0;
    }
}

/* ---- In and out ---- */

/* Moves v into the work vector, times the factors unless they are NULL. */
KT_INLINE void scatter(const solve *s, kt_sparse_vector *v, const kt_index *pivot_of,
                       const double *factor)
{
    for (kt_index p = 0; p < v->count; p++) {
        const kt_index i = v->index[p];
        const kt_index k = pivot_of[i];
        s->work[k] = factor ? v->value[i] * factor[k] : v->value[i];
        v->value[i] = 0;
        if (is_sparse(s)) mark(s->lu, k);
    }
    v->count = 0;
}

/* The last test of each step is arithmetic, since a branch on it could not be predicted. */
KT_INLINE kt_index keep_entry(const solve *s, kt_index k, kt_partial_solve *kept, kt_index count)
{
    kept->index[count] = k;
    kept->value[count] = s->work[k];
    return count + ((fabs(s->work[k]) > s->drop) & (s->lu->inverse[k] != 0));
}

KT_INLINE void keep(const solve *s, kt_partial_solve *kept)
{
    kt_index count = 0;
    if (is_sparse(s)) {
        FOR_MARKED (k, s, w) count = keep_entry(s, (kt_index)k, kept, count);
    } else {
        for (kt_index k = 0; k < s->pivots; k++) count = keep_entry(s, k, kept, count);
    }
    kept->count = count;
}

KT_INLINE kt_index list_entry(const solve *s, kt_index k, const double *factor, kt_index *list,
                              kt_index count)
{
    const double x = factor ? s->work[k] * factor[k] : s->work[k];
    const bool is_kept = fabs(x) > s->drop;
    s->work[k] = is_kept ? x : 0;
    list[count] = k;
    return count + is_kept;
}

/* Moves the work vector out into v, which is empty. */
KT_INLINE void gather(const solve *s, const double *factor, const kt_index *index_of,
                      kt_sparse_vector *v)
{
    kt_index count = 0;
    if (is_sparse(s)) {
        FOR_MARKED (k, s, w) count = list_entry(s, (kt_index)k, factor, v->index, count);
    } else {
        for (kt_index k = 0; k < s->pivots; k++) count = list_entry(s, k, factor, v->index, count);
    }
    for (kt_index p = 0; p < count; p++) {
        const kt_index k = v->index[p];
        v->value[v->index[p] = index_of[k]] = s->work[k];
        s->work[k] = 0;
    }
    v->count = count;
    clear_bitmap(s);
    /* The spikes have added to U, of which the solve has visited about this share. */
    s->lu->update_work += (double)s->lu->spike_entries * count / (s->pivots + 1);
}

KT_INLINE void discard(const solve *s)
{
    if (is_sparse(s)) {
        FOR_MARKED (k, s, w) s->work[k] = 0;
    } else {
        memset(s->work, 0, (size_t)s->pivots * sizeof *s->work);
    }
    clear_bitmap(s);
}

/* ---- The solves ---- */

KT_HOT static void ftran(kt_lu *lu, kt_sparse_vector *v, bool keeps_spike, bool finishes)
{
    solve s = begin_solve(lu, v->count);
    scatter(&s, v, lu->pivot_of_row, NULL);
    sweep_forward(&s, &lu->l_columns, lu->first_of_l, lu->rows);
    apply_etas(&s);
    if (keeps_spike) keep(&s, &lu->spike);
    if (!finishes) {
        discard(&s);
        return;
    }
    sweep_backward(&s, &lu->u_columns, lu->unit_pivots, s.pivots);
    gather(&s, lu->inverse, lu->position_of_pivot, v);
}

KT_HOT static void btran(kt_lu *lu, kt_sparse_vector *v, bool keeps_row, bool finishes)
{
    solve s = begin_solve(lu, v->count);
    scatter(&s, v, lu->pivot_of_position, lu->inverse);
    sweep_forward(&s, &lu->u_rows, 0, s.pivots);
    if (keeps_row) keep(&s, &lu->row);
    if (!finishes) {
        discard(&s);
        return;
    }
    apply_transposed_etas(&s);
    sweep_backward(&s, &lu->l_rows, lu->first_of_l, lu->rows);
    gather(&s, NULL, lu->row_of_pivot, v);
}

void kt_ftran(kt_lu *lu, kt_sparse_vector *v)
{
    ftran(lu, v, false, true);
}

void kt_ftran_entering(kt_lu *lu, kt_sparse_vector *v)
{
    ftran(lu, v, true, true);
}

void kt_keep_spike(kt_lu *lu, kt_sparse_vector *v)
{
    ftran(lu, v, true, false);
}

void kt_btran(kt_lu *lu, kt_sparse_vector *v)
{
    btran(lu, v, false, true);
}

void kt_btran_leaving(kt_lu *lu, kt_index position, kt_sparse_vector *v, bool finishes)
{
    kt_clear_vector(v);
    kt_set_entry(v, position, 1);
    btran(lu, v, true, finishes);
}
