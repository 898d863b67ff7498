#include "kkt/schur.h"

/* ---- Set-up ---- */

static kt_extent eliminated_by(kt_form form)
{
    return form == KT_FORM_ROWS ? KT_COLUMNS : form == KT_FORM_COLUMNS ? KT_ROWS : KT_VARIABLES;
}

static bool eliminates(const kt_schur *s)
{
    return s->eliminated != KT_VARIABLES;
}

/* The variables that are all kept. */
static kt_extent kept_extent(const kt_schur *s)
{
    return !eliminates(s) ? KT_VARIABLES : s->eliminated == KT_ROWS ? KT_COLUMNS : KT_ROWS;
}

static bool is_column(const kt_schur *s, kt_index variable)
{
    return variable < s->problem->columns;
}

static kt_slice slice_of_extent(const kt_schur *s, kt_extent extent)
{
    const kt_index first = kt_extent_start(s->problem, extent);
    return kt_slice_of(first, first + kt_extent_length(s->problem, extent), 0);
}

_Static_assert(KT_LONGEST_ELIMINATED <= UINT8_MAX + 1, "a place is a byte");

/* By insertion. */
static void sort_by_pivot(const kt_schur *s, kt_index k)
{
    const kt_sparse *a = &s->problem->off_diagonal;
    kt_index *pivot = s->sorted_pivot + (a->start[k] - s->first_entry);
    uint8_t *place = s->sorted_place + (a->start[k] - s->first_entry);
    for (kt_index e = 0; e < kt_sparse_length(a, k); e++) {
        const kt_index next = s->pivot[a->index[a->start[k] + e]];
        kt_index to = e;
        for (; to > 0 && pivot[to - 1] > next; to--) {
            pivot[to] = pivot[to - 1];
            place[to] = place[to - 1];
        }
        pivot[to] = next;
        place[to] = (uint8_t)e;
    }
}

enum { FLAGS_PER_WORD = 64 };

KT_INLINE bool is_last_entry(const kt_schur *s, kt_count p)
{
    return s->is_last[p / FLAGS_PER_WORD] >> p % FLAGS_PER_WORD & 1;
}

static void flag_last_entries(const kt_schur *s, kt_index k)
{
    const kt_sparse *a = &s->problem->off_diagonal;
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++) {
        const kt_count last = a->start[a->index[p] + 1] - 1 - s->first_entry;
        if (s->pivot[a->index[p]] == KT_ELIMINATED && s->sorted_pivot[last] == s->pivot[k])
            __atomic_fetch_or(&s->is_last[p / FLAGS_PER_WORD], UINT64_C(1) << p % FLAGS_PER_WORD,
                              __ATOMIC_RELAXED);
    }
}

static void sort_eliminated(kt_schur *s)
{
    const kt_sparse *a = &s->problem->off_diagonal;
    const kt_slice extent = slice_of_extent(s, s->eliminated);
    s->first_entry = a->start[extent.begin];
    s->sorted_pivot = KT_NEW(&s->pool, kt_index, kt_sparse_entries(a) / 2);
    s->sorted_place = KT_NEW(&s->pool, uint8_t, kt_sparse_entries(a) / 2);
    s->is_last = KT_NEW(&s->pool, uint64_t, kt_sparse_entries(a) / FLAGS_PER_WORD + 1);
    if (s->pool.failed) return;
    const kt_slice by_entries = kt_sparse_slice(a, extent.begin, extent.end);
    KT_FOR_SHARED (k, by_entries, s->threads)
        if (s->pivot[k] == KT_ELIMINATED) sort_by_pivot(s, k);
    const kt_slice kept = slice_of_extent(s, kept_extent(s));
    const kt_slice kept_by_entries = kt_sparse_slice(a, kept.begin, kept.end);
    KT_FOR_SHARED (k, kept_by_entries, s->threads) flag_last_entries(s, k);
}

void kt_schur_init(kt_schur *s, const kt_problem *problem, const kt_plan *plan,
                   kt_executor *executor, int threads)
{
    *s = (kt_schur){.problem = problem,
                    .tiles = kt_cpu_tiles(executor),
                    .threads = threads,
                    .eliminated = eliminated_by(plan->summary.form),
                    .pivots = plan->split.kept};
    s->variable = KT_NEW(&s->pool, kt_index, s->pivots);
    s->pivot = KT_NEW(&s->pool, kt_index, problem->variables);
    s->dense = KT_NEW(&s->pool, kt_index, plan->split.dense);
    s->inverse = KT_NEW(&s->pool, double, problem->variables);
    s->pool.failed |= !s->tiles;
    if (s->pool.failed) return;
    const kt_slice all = slice_of_extent(s, KT_VARIABLES);
    KT_FOR_SHARED (k, all, threads) {
        const kt_index vertex = plan->split.vertex[k];
        s->pivot[k] = vertex == KT_ELIMINATED ? KT_ELIMINATED : plan->tree.position[vertex];
        if (vertex != KT_ELIMINATED) s->variable[s->pivot[k]] = k;
    }
    for (kt_index k = kt_extent_start(problem, s->eliminated); s->dense_count < plan->split.dense;
         k++)
        if (s->pivot[k] != KT_ELIMINATED) s->dense[s->dense_count++] = k;
    if (eliminates(s)) sort_eliminated(s);
}

void kt_schur_free(kt_schur *s)
{
    kt_pool_free(&s->pool);
    *s = (kt_schur){0};
}

/* ---- Assembly ---- */

static double regularised(const kt_schur *s, kt_index variable)
{
    return s->diagonal[variable] + kt_diagonal_shift(s->regularisation, is_column(s, variable));
}

void kt_schur_set_diagonal(kt_schur *s, const double *diagonal, kt_regularisation regularisation)
{
    s->diagonal = diagonal;
    s->regularisation = regularisation;
    if (!eliminates(s)) return;
    const double shift = kt_diagonal_shift(regularisation, s->eliminated == KT_COLUMNS);
    const kt_slice eliminated = slice_of_extent(s, s->eliminated);
    double *restrict inverse = s->inverse;
    KT_FOR_SHARED (k, eliminated, s->threads) inverse[k] = 1 / (diagonal[k] + shift);
    for (kt_index d = 0; d < s->dense_count; d++) inverse[s->dense[d]] = 0;
}

/* An entry of K11, if it lies in the part. */
KT_INLINE void load_entry(const kt_schur *s, kt_index variable, double value,
                          const kt_column_part *part)
{
    const kt_index row = s->pivot[variable];
    if (row >= part->first_row && row <= part->last_row) part->values[part->offset[row]] = value;
}

/* Each step from a pivot to its products misses the cache, so each is fetched for a later pivot
 * than the next. A long row looks ahead within itself. */
enum { LOOKUPS_AHEAD = 12 };

KT_INLINE void prefetch_start(const kt_schur *s, const kt_sparse *a, kt_index via)
{
    __builtin_prefetch(a->start + via + 1);
    __builtin_prefetch(s->inverse + via);
}

KT_INLINE void prefetch_entries(const kt_schur *s, const kt_sparse *a, kt_index via)
{
    const kt_count last = a->start[via + 1] - 1;
    __builtin_prefetch(s->sorted_pivot + (last - s->first_entry));
    __builtin_prefetch(s->sorted_place + (last - s->first_entry));
    __builtin_prefetch(a->value + last);
}

KT_INLINE void prefetch_pivots(const kt_schur *s, const kt_sparse *a, kt_index pivot)
{
    if (pivot + 8 >= s->pivots) return;
    const kt_index *k = s->variable + pivot;
    __builtin_prefetch(a->start + k[8]);
    __builtin_prefetch(s->diagonal + k[8]);
    __builtin_prefetch(a->index + a->start[k[4]]);
    __builtin_prefetch(a->value + a->start[k[4]]);
    if (!eliminates(s)) return;
    for (kt_index e = 0; e < kt_sparse_length(a, k[2]) && e < LOOKUPS_AHEAD; e++)
        prefetch_start(s, a, a->index[a->start[k[2]] + e]);
    for (kt_index e = 0; e < kt_sparse_length(a, k[1]) && e < LOOKUPS_AHEAD; e++)
        prefetch_entries(s, a, a->index[a->start[k[1]] + e]);
}

/* Subtracts a multiple of an eliminated variable's entries, one of which is the column's own. */
KT_INLINE void subtract_products(const kt_schur *s, const kt_sparse *a, kt_index via, double factor,
                                 const kt_column_part *part)
{
    const double *value = a->value + a->start[via];
    kt_count q = a->start[via + 1] - 1 - s->first_entry;
    while (s->sorted_pivot[q] > part->last_row) q--;
    for (const kt_index first = part->first_row + (part->first_row == part->column);
         s->sorted_pivot[q] >= first; q--)
        part->values[part->offset[s->sorted_pivot[q]]] -= factor * value[s->sorted_place[q]];
}

/* The eliminated variables' terms of the diagonal entry. */
KT_INLINE double sum_of_squares(const kt_schur *s, const kt_sparse *a, kt_index k)
{
    double sum = 0;
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++) {
        if (p + KT_FAR_AHEAD < a->start[k + 1])
            __builtin_prefetch(s->inverse + a->index[p + KT_FAR_AHEAD]);
        sum += a->value[p] * s->inverse[a->index[p]] * a->value[p];
    }
    return sum;
}

/* The terms below the diagonal of a variable whose neighbours are eliminated, unless dense. */
KT_INLINE void load_products(const kt_schur *s, const kt_sparse *a, kt_index k,
                             const kt_column_part *part)
{
    for (kt_count p = a->start[k], end = a->start[k + 1]; p < end; p++) {
        const kt_index via = a->index[p];
        if (is_last_entry(s, p)) continue;
        if (p + LOOKUPS_AHEAD < end) {
            prefetch_start(s, a, a->index[p + LOOKUPS_AHEAD]);
            prefetch_entries(s, a, a->index[p + LOOKUPS_AHEAD / 2]);
        }
        if (s->inverse[via] != 0)
            subtract_products(s, a, via, a->value[p] * s->inverse[via], part);
        else
            load_entry(s, via, a->value[p], part);
    }
}

KT_HOT static void load_column(const void *schur, const kt_column_part *shared)
{
    const kt_schur *s = schur;
    const kt_column_part part = *shared;
    const kt_sparse a = s->problem->off_diagonal;
    const kt_index k = s->variable[part.column];
    const bool has_products = eliminates(s) && is_column(s, k) != (s->eliminated == KT_COLUMNS);
    prefetch_pivots(s, &a, part.column);
    if (has_products)
        load_products(s, &a, k, &part);
    else
        for (kt_count p = a.start[k]; p < a.start[k + 1]; p++)
            load_entry(s, a.index[p], a.value[p], &part);
    if (part.first_row == part.column)
        part.values[part.offset[part.column]] =
            regularised(s, k) - (has_products ? sum_of_squares(s, &a, k) : 0);
}

kt_ldl_matrix kt_schur_matrix(const kt_schur *s)
{
    return (kt_ldl_matrix){load_column, s};
}

/* ---- Vectors. Every thread of a parallel region calls each of the steps. ---- */

typedef struct vector_job {
    const kt_schur *s;
    int vectors;
    const double *const *rhs;
    double *const *solution;
    double *x;
} vector_job;

/* Runs a step on each tile of an extent, and for each vector. */
typedef void tile_step(const vector_job *job, const kt_tiles *tiles, const kt_tile *tile, int v);

static void for_tiles(const vector_job *job, kt_extent extent, tile_step *step)
{
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        if (extent != half && extent != KT_VARIABLES) continue;
        const kt_tiles *tiles = &job->s->tiles[half];
#pragma omp for schedule(static)
        for (int t = 0; t < tiles->count; t++)
            for (int v = 0; v < job->vectors; v++) step(job, tiles, &tiles->tile[t], v);
    }
}

KT_HOT static void divide(const vector_job *job, const kt_tiles *tiles, const kt_tile *tile, int v)
{
    double *restrict quotient = job->solution[v];
    const double *rhs = job->rhs[v];
    const double *inverse = job->s->inverse;
    for (kt_count k = tiles->first + tile->begin; k < tiles->first + tile->end; k++)
        quotient[k] = rhs[k] * inverse[k];
}

static void reduce(const vector_job *job, const kt_tiles *tiles, const kt_tile *tile, int v)
{
    const kt_schur *s = job->s;
    const kt_index first = tiles->first + tile->begin;
    double products[KT_MAX_TILE_ROWS];
    if (eliminates(s))
        kt_multiply_tile(tiles, tile, job->solution[v] + s->tiles[s->eliminated].first, products);
    for (kt_index r = 0; r < tile->end - tile->begin; r++)
        job->x[(kt_count)s->pivot[first + r] * job->vectors + v] =
            job->rhs[v][first + r] - (eliminates(s) ? products[r] : 0);
}

static void unpermute(const vector_job *job, const kt_tiles *tiles, const kt_tile *tile, int v)
{
    for (kt_index k = tiles->first + tile->begin; k < tiles->first + tile->end; k++)
        job->solution[v][k] = job->x[(kt_count)job->s->pivot[k] * job->vectors + v];
}

KT_HOT static void expand(const vector_job *job, const kt_tiles *tiles, const kt_tile *tile, int v)
{
    const kt_schur *s = job->s;
    double products[KT_MAX_TILE_ROWS];
    kt_multiply_tile(tiles, tile, job->solution[v] + s->tiles[kept_extent(s)].first, products);
    double *restrict solution = job->solution[v] + tiles->first + tile->begin;
    const double *inverse = s->inverse + tiles->first + tile->begin;
    for (kt_count r = 0; r < tile->end - tile->begin; r++) solution[r] -= products[r] * inverse[r];
}

static inline int threads_for(const kt_schur *s)
{
    return kt_threads_for(s->threads, (s->tiles[KT_COLUMNS].steps + s->tiles[KT_ROWS].steps) / 2);
}

void kt_schur_reduce(const kt_schur *s, int vectors, const double *const rhs[],
                     double *const solution[], double *x)
{
    const vector_job job = {s, vectors, rhs, solution, x};
#pragma omp parallel num_threads(threads_for(s))
    {
        if (eliminates(s)) for_tiles(&job, s->eliminated, divide);
        for_tiles(&job, kept_extent(s), reduce);
    }
    for (const kt_index *k = s->dense; k < s->dense + s->dense_count; k++)
        for (int v = 0; v < vectors; v++) x[(kt_count)s->pivot[*k] * vectors + v] = rhs[v][*k];
}

void kt_schur_expand(const kt_schur *s, int vectors, double *x, double *const solution[])
{
    const vector_job job = {s, vectors, NULL, solution, x};
#pragma omp parallel num_threads(threads_for(s))
    {
        for_tiles(&job, kept_extent(s), unpermute);
        if (eliminates(s)) for_tiles(&job, s->eliminated, expand);
    }
    for (const kt_index *k = s->dense; k < s->dense + s->dense_count; k++)
        for (int v = 0; v < vectors; v++) solution[v][*k] = x[(kt_count)s->pivot[*k] * vectors + v];
}
