#include "kkt/schur.h"

#include <omp.h>

enum { STEPS_PER_LOOKUP = 4 }; /* to find an eliminated variable's entries */
enum { LOOKUPS_AHEAD = 8 };    /* the prefetch distance */

/* ---- Set-up ---- */

void kt_schur_load(const kt_schur *s)
{
    const kt_sparse *off_diagonal = &s->problem->off_diagonal;
    const kt_index *number = s->number;
    for (kt_index j = 0; j < s->pivots; j++) {
        s->direct.start[j + 1] = s->direct.start[j];
        s->indirect.start[j + 1] = s->indirect.start[j];
        for (kt_count p = off_diagonal->start[s->variable[j]];
             p < off_diagonal->start[s->variable[j] + 1]; p++) {
            const kt_index other = off_diagonal->index[p];
            const bool kept = number[other] < s->pivots && s->variable[number[other]] == other;
            if (kept && number[other] < j) continue;
            const kt_sparse *part = kept ? &s->direct : &s->indirect;
            const kt_count place = part->start[j + 1]++;
            part->index[place] = number[other];
            part->value[place] = off_diagonal->value[p];
        }
    }
    kt_transpose_into(&s->eliminated, &s->indirect);
}

/* Returns the number of entries in K21. */
static kt_count number_variables(kt_schur *s, const kt_plan *plan)
{
    kt_index *number = s->number;
    kt_index eliminated = 0;
    kt_count entries = 0;
    for (kt_index k = 0; k < s->problem->variables; k++) {
        const kt_index vertex = plan->split.vertex[k];
        if (vertex == KT_ELIMINATED) {
            number[k] = eliminated++;
            s->eliminated_variable[number[k]] = k;
            entries += kt_sparse_length(&s->problem->off_diagonal, k);
        } else {
            number[k] = plan->tree.position[vertex];
            s->variable[number[k]] = k;
        }
    }
    return entries;
}

static void cut_work(kt_schur *s)
{
    kt_count *before = KT_NEW(&s->pool, kt_count, s->pivots + 1);
    if (s->pool.failed) return;
    for (kt_index e = 0; e < s->eliminated.outer; e++)
        for (kt_count q = s->eliminated.start[e]; q < s->eliminated.start[e + 1]; q++)
            before[s->eliminated.index[q] + 1] += STEPS_PER_LOOKUP + s->eliminated.start[e + 1] - q;
    for (kt_index j = 0; j < s->pivots; j++)
        before[j + 1] += before[j] + kt_sparse_length(&s->direct, j);
    kt_cut_chunks(&s->assembly_chunks, s->pivots, before);
    kt_cut_chunks(&s->pivot_chunks, s->pivots, s->indirect.start);
    kt_cut_chunks(&s->eliminated_chunks, s->eliminated.outer, s->eliminated.start);
}

void kt_schur_init(kt_schur *s, const kt_problem *problem, const kt_plan *plan, int threads)
{
    const kt_index pivots = plan->split.kept;
    const kt_index eliminated = problem->variables - pivots;
    *s = (kt_schur){.problem = problem, .threads = threads, .pivots = pivots};
    kt_pool *pool = &s->pool;
    s->variable = KT_NEW(pool, kt_index, pivots);
    s->eliminated_variable = KT_NEW(pool, kt_index, eliminated);
    s->inverse = KT_NEW(pool, double, eliminated);
    s->quotient = KT_NEW(pool, double, (kt_count)eliminated *KT_KKT_MAX_VECTORS);
    s->accumulator = KT_NEW(pool, double, (kt_count)pivots *threads);
    s->number = KT_NEW(pool, kt_index, problem->variables);
    if (pool->failed) return;

    const kt_count indirect = number_variables(s, plan);
    const kt_count direct = kt_sparse_entries(&problem->off_diagonal) / 2 - indirect;
    s->direct = kt_sparse_new(pool, pivots, pivots, direct);
    s->indirect = kt_sparse_new(pool, pivots, eliminated, indirect);
    s->eliminated = kt_sparse_new(pool, eliminated, pivots, indirect);
    if (pool->failed) return;
    kt_schur_load(s);
    cut_work(s);
}

void kt_schur_free(kt_schur *s)
{
    kt_pool_free(&s->pool);
    *s = (kt_schur){0};
}

/* ---- Assembly ---- */

typedef struct assembly_job {
    const kt_schur *s;
    const double *diagonal;
    kt_regularisation regularisation;
    const kt_sparse *lower;
} assembly_job;

static double regularised(const assembly_job *job, kt_index variable)
{
    const bool is_column = variable < job->s->problem->columns;
    return job->diagonal[variable] + kt_diagonal_shift(job->regularisation, is_column);
}

static void invert_chunk(const void *work, kt_index begin, kt_index end)
{
    const assembly_job *job = work;
    for (kt_index e = begin; e < end; e++)
        job->s->inverse[e] = 1 / regularised(job, job->s->eliminated_variable[e]);
}

/* A lookup misses the cache twice: for where the entries end, and then for the entries. */
KT_INLINE void prefetch_lookups(const kt_schur *s, kt_count p)
{
    if (p + LOOKUPS_AHEAD + LOOKUPS_AHEAD >= s->indirect.start[s->pivots]) return;
    const kt_index *upcoming = s->indirect.index + p + LOOKUPS_AHEAD;
    __builtin_prefetch(s->eliminated.start + upcoming[LOOKUPS_AHEAD] + 1);
    __builtin_prefetch(s->inverse + upcoming[LOOKUPS_AHEAD]);
    const kt_count last = s->eliminated.start[upcoming[0] + 1] - 1;
    __builtin_prefetch(s->eliminated.index + last);
    __builtin_prefetch(s->eliminated.value + last);
}

static void assemble_column(const kt_schur *s, kt_index j, double *restrict sum,
                            const kt_sparse *lower)
{
    const kt_sparse *eliminated = &s->eliminated;
    for (kt_count p = s->direct.start[j]; p < s->direct.start[j + 1]; p++)
        sum[s->direct.index[p]] = s->direct.value[p];
    for (kt_count p = s->indirect.start[j]; p < s->indirect.start[j + 1]; p++) {
        prefetch_lookups(s, p);
        const kt_index e = s->indirect.index[p];
        const double factor = s->indirect.value[p] * s->inverse[e];
        /* The entries are sorted and include j, so this takes just the lower triangle. */
        kt_count q = eliminated->start[e + 1];
        do {
            q--;
            sum[eliminated->index[q]] -= factor * eliminated->value[q];
        } while (eliminated->index[q] != j);
    }
    for (kt_count p = lower->start[j]; p < lower->start[j + 1]; p++) {
        lower->value[p] = sum[lower->index[p]];
        sum[lower->index[p]] = 0;
    }
}

static void assemble_chunk(const void *work, kt_index begin, kt_index end)
{
    const assembly_job *job = work;
    const kt_schur *s = job->s;
    double *sum = s->accumulator + (kt_count)s->pivots * omp_get_thread_num();
    for (kt_index j = begin; j < end; j++) {
        sum[j] = regularised(job, s->variable[j]);
        assemble_column(s, j, sum, job->lower);
    }
}

void kt_schur_assemble(const kt_schur *s, const double *diagonal, kt_regularisation regularisation,
                       const kt_sparse *lower)
{
    const assembly_job job = {s, diagonal, regularisation, lower};
    kt_run_chunks(&s->eliminated_chunks, s->threads, invert_chunk, &job);
    kt_run_chunks(&s->assembly_chunks, s->threads, assemble_chunk, &job);
}

/* ---- Vectors ---- */

typedef struct vector_job {
    const kt_schur *s;
    int vectors;
    const double *const *rhs;
    double *const *solution;
    double *x;
} vector_job;

/* The inner products of a row of a matrix with each vector of the interleaved x. */
typedef struct dots {
    double first;
    double second;
} dots;

KT_INLINE dots dot_each(const kt_sparse *matrix, kt_index k, const double *x, int vectors)
{
    if (vectors == 1) return (dots){kt_sparse_dot(matrix, k, x), 0};
    dots sum = {0};
    for (kt_count p = matrix->start[k]; p < matrix->start[k + 1]; p++) {
        const double *pair = x + 2 * (kt_count)matrix->index[p];
        sum.first += matrix->value[p] * pair[0];
        sum.second += matrix->value[p] * pair[1];
    }
    return sum;
}

static void divide_chunk(const void *work, kt_index begin, kt_index end)
{
    const vector_job *job = work;
    const kt_schur *s = job->s;
    for (int v = 0; v < job->vectors; v++)
        for (kt_count e = begin; e < end; e++)
            s->quotient[e * job->vectors + v] =
                job->rhs[v][s->eliminated_variable[e]] * s->inverse[e];
}

static void reduce_chunk(const void *work, kt_index begin, kt_index end)
{
    const vector_job job = *(const vector_job *)work;
    const kt_schur *s = job.s;
    for (kt_index j = begin; j < end; j++) {
        const dots sum = dot_each(&s->indirect, j, s->quotient, job.vectors);
        for (int v = 0; v < job.vectors; v++)
            job.x[(kt_count)j * job.vectors + v] =
                job.rhs[v][s->variable[j]] - (v ? sum.second : sum.first);
    }
}

static void unpermute_chunk(const void *work, kt_index begin, kt_index end)
{
    const vector_job *job = work;
    for (int v = 0; v < job->vectors; v++)
        for (kt_count j = begin; j < end; j++)
            job->solution[v][job->s->variable[j]] = job->x[j * job->vectors + v];
}

static void expand_chunk(const void *work, kt_index begin, kt_index end)
{
    const vector_job job = *(const vector_job *)work;
    const kt_schur *s = job.s;
    for (kt_index e = begin; e < end; e++) {
        const dots sum = dot_each(&s->eliminated, e, job.x, job.vectors);
        for (int v = 0; v < job.vectors; v++)
            job.solution[v][s->eliminated_variable[e]] =
                s->quotient[(kt_count)e * job.vectors + v] -
                (v ? sum.second : sum.first) * s->inverse[e];
    }
}

void kt_schur_reduce(const kt_schur *s, int vectors, const double *const rhs[], double *x)
{
    const vector_job job = {.s = s, .vectors = vectors, .rhs = rhs, .x = x};
    kt_run_chunks(&s->eliminated_chunks, s->threads, divide_chunk, &job);
    kt_run_chunks(&s->pivot_chunks, s->threads, reduce_chunk, &job);
}

void kt_schur_expand(const kt_schur *s, int vectors, double *x, double *const solution[])
{
    const vector_job job = {.s = s, .vectors = vectors, .solution = solution, .x = x};
    kt_run_chunks(&s->pivot_chunks, s->threads, unpermute_chunk, &job);
    kt_run_chunks(&s->eliminated_chunks, s->threads, expand_chunk, &job);
}
