#include "kkt/mumps_kkt.h"

#include "kkt/budget.h"
#include "kkt/chains.h"
#include "kkt/schur.h"

#include <omp.h>
#include <stdlib.h>

static const double MAX_SHIFT = 1e-8;

/* Enough for MUMPS to give each rank a fair share. */
enum { CHAINS_PER_RANK = 4 };

typedef struct mumps_kkt {
    kt_kkt base;
    kt_context *context;
    kt_shared_factor *shared;
    kt_executor *executor;
    kt_schur schur;
    kt_pool pool;
    kt_sparse lower;          /* of the Schur complement, in the order of pivots */
    kt_triplets matrix;       /* with the same array of values */
    kt_index negative_pivots; /* expected: one for each row of A that is kept */
    double *diagonal;         /* by pivot: its entry before the shift */
    double *magnitude;        /* by pivot: an estimate of the size of its terms */
    kt_index *offsets;        /* work space, by thread and pivot */
    double *x;
    bool has_factor;
} mumps_kkt;

/* ---- Analysis ---- */

static bool is_row(const mumps_kkt *self, kt_index pivot)
{
    return self->schur.variable[pivot] >= self->schur.problem->columns;
}

/* Leaves room after the Schur complement's entries for one explicit zero in each column. */
static kt_error allocate(mumps_kkt *self, const kt_problem *problem, const kt_plan *plan)
{
    kt_pool *pool = &self->pool;
    kt_schur_init(&self->schur, problem, plan, self->executor, self->context->threads);
    self->lower = kt_lower_pattern(pool, &plan->graph, &plan->tree, NULL);
    if (pool->failed || self->schur.pool.failed) return KT_OUT_OF_MEMORY(self->context);
    const kt_index size = self->lower.outer;
    const kt_count room = kt_sparse_entries(&self->lower) + size;
    const kt_count unknowns = (kt_count)size * KT_KKT_MAX_VECTORS;
    KT_RESIZE(pool, self->lower.value, room);
    self->matrix = (kt_triplets){.size = size,
                                 .row = KT_NEW(pool, kt_index, room),
                                 .column = KT_NEW(pool, kt_index, room),
                                 .value = self->lower.value,
                                 .position = KT_NEW(pool, kt_index, size),
                                 .work = KT_NEW(pool, double, unknowns)};
    self->diagonal = KT_NEW(pool, double, size);
    self->magnitude = KT_NEW(pool, double, size);
    self->offsets = KT_NEW(pool, kt_index, (kt_count)size * self->context->threads);
    self->x = KT_NEW(pool, double, unknowns);
    return pool->failed ? KT_OUT_OF_MEMORY(self->context) : KT_OK;
}

static void add_triplet(kt_triplets *matrix, kt_index row, kt_index column)
{
    matrix->row[matrix->entries] = row + 1;
    matrix->column[matrix->entries] = column + 1;
    matrix->value[matrix->entries++] = 0;
}

static kt_error lay_out(mumps_kkt *self, const kt_problem *problem, kt_plan *plan)
{
    KT_TRY(allocate(self, problem, plan));
    const kt_index *link =
        kt_chain_siblings(&plan->pool, &plan->tree, CHAINS_PER_RANK * self->shared->ranks);
    if (plan->pool.failed) return KT_OUT_OF_MEMORY(self->context);
    const kt_sparse *lower = &self->lower;
    for (kt_index j = 0; j < lower->outer; j++) {
        self->matrix.position[j] = j + 1;
        self->negative_pivots += is_row(self, j);
        for (kt_count p = lower->start[j]; p < lower->start[j + 1]; p++)
            add_triplet(&self->matrix, lower->index[p], j);
    }
    for (kt_index j = 0; j < lower->outer; j++)
        if (link[j] != KT_NO_PIVOT) add_triplet(&self->matrix, link[j], j);
    return KT_OK;
}

static kt_error distribute(mumps_kkt *self, const kt_problem *problem, kt_kkt_settings settings)
{
    kt_shared_factor *shared = self->shared;
    KT_TRY(shared->ops->analyse(shared, &self->matrix));
    const double held = (double)self->matrix.entries * (3 * sizeof(kt_index) + sizeof(double));
    self->base.summary.bytes = held + shared->all_bytes;
    return kt_check_budget(problem, held + shared->own_bytes, settings, self->context);
}

static kt_error analyse(kt_kkt *kkt, const kt_problem *problem, kt_kkt_settings settings)
{
    mumps_kkt *self = (mumps_kkt *)kkt;
    settings.other_ranks = self->shared->ranks - 1;
    kt_plan plan;
    kt_error error = kt_plan_new(&plan, problem, settings, KT_PLAN_FOR_LDL, self->context);
    kkt->summary = plan.summary;
    if (error == KT_OK && !kt_must_stop(self->context)) error = lay_out(self, problem, &plan);
    kt_plan_free(&plan);
    if (error != KT_OK || self->matrix.size == 0) return error;
    return distribute(self, problem, settings);
}

static kt_error reload(kt_kkt *kkt)
{
    (void)kkt; /* It holds no copy of the entries. */
    return KT_OK;
}

/* ---- The factor ---- */

static void assemble(const mumps_kkt *self)
{
    const kt_sparse *lower = &self->lower;
    const kt_ldl_matrix matrix = kt_schur_matrix(&self->schur);
    const kt_slice columns = kt_sparse_slice(lower, 0, lower->outer);
    KT_FOR_SHARED (j, columns, self->context->threads) {
        kt_index *offset = self->offsets + (kt_count)lower->outer * omp_get_thread_num();
        const kt_column_part part = {j, j, lower->outer - 1, offset,
                                     lower->value + lower->start[j]};
        for (kt_index e = 0; e < kt_sparse_length(lower, j); e++) {
            offset[lower->index[lower->start[j] + e]] = e;
            part.values[e] = 0;
        }
        matrix.load(matrix.state, &part);
    }
}

/* Estimates the magnitude of each pivot's terms, which MUMPS does not report: |s_ii| plus s_ij^2 /
 * |s_jj| over the earlier pivots j of the other sign, each of which adds no more than that. The
 * terms from pivots of its own sign add up to less than the rest. Returns whether every number is
 * finite, as MUMPS needs. */
static bool estimate_magnitudes(const mumps_kkt *self)
{
    const kt_sparse *lower = &self->lower;
    for (kt_index j = 0; j < lower->outer; j++) {
        self->diagonal[j] = lower->value[lower->start[j]];
        self->magnitude[j] = fabs(self->diagonal[j]);
    }
    for (kt_index j = 0; j < lower->outer; j++) {
        if (!isfinite(self->magnitude[j])) return false;
        for (kt_count p = lower->start[j] + 1; p < lower->start[j + 1]; p++) {
            const double entry = lower->value[p];
            if (!isfinite(entry)) return false;
            if (is_row(self, lower->index[p]) != is_row(self, j))
                self->magnitude[lower->index[p]] += entry * entry / fabs(self->diagonal[j]);
        }
    }
    return true;
}

static void shift_diagonal(const mumps_kkt *self)
{
    for (kt_index j = 0; j < self->lower.outer; j++) {
        const double margin = 2 * self->base.shift * self->magnitude[j];
        self->lower.value[self->lower.start[j]] =
            self->diagonal[j] + (is_row(self, j) ? -margin : margin);
    }
}

static kt_error factor(kt_kkt *kkt, const double *diagonal, kt_regularisation regularisation)
{
    mumps_kkt *self = (mumps_kkt *)kkt;
    if (kt_must_stop(self->context)) return KT_OK;
    const kt_phase factoring = kt_enter_phase(self->context, KT_PHASE_ASSEMBLY);
    kt_schur_set_diagonal(&self->schur, diagonal, regularisation);
    assemble(self);
    const bool is_finite = estimate_magnitudes(self);
    kt_enter_phase(self->context, factoring);
    self->has_factor = false;
    if (!is_finite || self->matrix.size == 0) return KT_OK;
    kt_decay_shift(kkt);
    kt_index negative = KT_SINGULAR;
    do {
        shift_diagonal(self);
        KT_TRY(self->shared->ops->factor(self->shared, &negative));
        kkt->factorizations++;
    } while (negative != self->negative_pivots && !kt_must_stop(self->context) &&
             kt_grow_shift(kkt));
    self->has_factor = negative != KT_SINGULAR;
    return KT_OK;
}

/* With no factor the solution is NaN, as it would be from any other solver. */
static kt_error solve(kt_kkt *kkt, int vectors, const double *const rhs[], double *const solution[])
{
    mumps_kkt *self = (mumps_kkt *)kkt;
    if (kt_must_stop(self->context)) return KT_OK;
    kt_schur_reduce(&self->schur, vectors, rhs, solution, self->x);
    if (self->has_factor)
        KT_TRY(self->shared->ops->solve(self->shared, vectors, self->x));
    else
        for (kt_count k = 0; k < (kt_count)self->matrix.size * vectors; k++) self->x[k] = NAN;
    kt_schur_expand(&self->schur, vectors, self->x, solution);
    return KT_OK;
}

static void free_kkt(kt_kkt *kkt)
{
    mumps_kkt *self = (mumps_kkt *)kkt;
    self->shared->ops->release(self->shared);
    kt_schur_free(&self->schur);
    kt_pool_free(&self->pool);
    free(self);
}

kt_error kt_mumps_kkt_new(kt_executor *executor, kt_shared_factor *shared, kt_context *context,
                          kt_kkt **result)
{
    static const kt_kkt_ops ops = {analyse, reload, factor, solve, free_kkt};
    mumps_kkt *self = calloc(1, sizeof *self);
    if (!self) return KT_OUT_OF_MEMORY(context);
    self->base = (kt_kkt){.ops = &ops, .name = "mumps", .max_shift = MAX_SHIFT};
    self->context = context;
    self->executor = executor;
    self->shared = shared;
    *result = &self->base;
    return KT_OK;
}
