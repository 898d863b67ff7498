#include "presolve/tiny.h"

#include "model/sizes.h"

/* The largest numbers in each row and column. The costs count as a row, and the rows' bounds as a
 * column. */
typedef struct maxima {
    double *row;
    double *column;
    double cost; /* 0 if a huge bound could make any cost matter */
    double bound;
} maxima;

/* Returns 0, and sets *found, if 0 < |value| <= ratio * min(1, row_max, column_max). */
static double zero_if_tiny(double value, double ratio, double row_max, double column_max,
                           bool *found)
{
    if (value == 0 || fabs(value) > ratio * fmin(1, fmin(row_max, column_max))) return value;
    *found = true;
    return 0;
}

static bool has_tiny(const double *values, kt_count count, int threads)
{
    bool found = false;
#pragma omp parallel for reduction(| : found) num_threads(kt_threads_for(threads, (double)count))
    for (kt_count k = 0; k < count; k++) found |= (values[k] != 0) & (fabs(values[k]) <= KT_TINY);
    return found;
}

static maxima find_maxima(kt_pool *pool, const kt_model *model, kt_poller *poller)
{
    const kt_sparse *a = &model->matrix;
    const maxima largest = {.row = KT_NEW(pool, double, model->rows),
                            .column = KT_NEW(pool, double, model->columns),
                            .cost = kt_is_huge(kt_largest_model_bound(model))
                                        ? 0
                                        : kt_largest_finite(model->cost, model->columns),
                            .bound = kt_largest_bound(model->row, model->rows)};
    if (pool->failed) return largest;
    for (kt_index j = 0; j < model->columns && kt_poll(poller, kt_sparse_length(a, j)); j++) {
        largest.column[j] = fabs(model->cost[j]);
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            const double size = fabs(a->value[p]);
            if (size > largest.column[j]) largest.column[j] = size;
            if (size > largest.row[a->index[p]]) largest.row[a->index[p]] = size;
        }
    }
    return largest;
}

/* ---- An entry may also be tiny because both its row and its column are in tiny units ---- */

/* An entry is dropped only if |a_ij| <= RATIO_TO_EXPECTED * 2^(row[i] + column[j]). */
static const double RATIO_TO_EXPECTED = 1e-10;

enum { FITTING_PASSES = 4 };

/* The least-squares fit log2 |a_ij| = row[i] + column[j] over the entries above KT_TINY. */
typedef struct units {
    double *row;
    double *column;
} units;

typedef struct mean {
    double sum;
    double count;
} mean;

static void include(mean *m, double entry, double across)
{
    if (fabs(entry) <= KT_TINY) return;
    m->sum += ilogb(entry) - across;
    m->count++;
}

static double value_of(mean m)
{
    return m.count > 0 ? m.sum / m.count : 0;
}

static void fit_rows(const kt_sparse *a, units unit, mean *by_row, kt_poller *poller)
{
    for (kt_index j = 0; j < a->outer && kt_poll(poller, kt_sparse_length(a, j)); j++)
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            include(&by_row[a->index[p]], a->value[p], unit.column[j]);
    for (kt_index i = 0; i < a->inner && kt_poll(poller, 0); i++) {
        unit.row[i] = value_of(by_row[i]);
        by_row[i] = (mean){0};
    }
}

static void fit_columns(const kt_sparse *a, units unit, kt_poller *poller)
{
    for (kt_index j = 0; j < a->outer && kt_poll(poller, kt_sparse_length(a, j)); j++) {
        mean own = {0};
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            include(&own, a->value[p], unit.row[a->index[p]]);
        unit.column[j] = value_of(own);
    }
}

/* Only a tiny entry needs the fit. */
static units fit_units(kt_pool *pool, const kt_sparse *a, kt_poller *poller)
{
    const units unit = {KT_NEW(pool, double, a->inner), KT_NEW(pool, double, a->outer)};
    if (!has_tiny(a->value, kt_sparse_entries(a), poller->threads)) return unit;
    mean *by_row = KT_NEW(pool, mean, a->inner);
    for (int pass = 0; pass < FITTING_PASSES && !pool->failed; pass++) {
        fit_rows(a, unit, by_row, poller);
        fit_columns(a, unit, poller);
    }
    return unit;
}

static bool is_below_expected(units unit, kt_index row, kt_index column, double value)
{
    return fabs(value) <= KT_TINY &&
           fabs(value) <= RATIO_TO_EXPECTED * exp2(unit.row[row] + unit.column[column]);
}

/* ---- Dropping them ---- */

/* Returns whether anything was dropped. */
static bool copy_without_tiny(const kt_model *model, maxima largest, units unit,
                              const kt_model *clean, kt_poller *poller)
{
    const kt_sparse *a = &model->matrix;
    bool found = false;
    kt_count kept = 0;
    for (kt_index j = 0; j < model->columns && kt_poll(poller, kt_sparse_length(a, j)); j++) {
        clean->cost[j] =
            zero_if_tiny(model->cost[j], KT_TINY_COST, largest.cost, largest.column[j], &found);
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            const kt_index i = a->index[p];
            if (is_below_expected(unit, i, j, a->value[p]) &&
                zero_if_tiny(a->value[p], KT_TINY, largest.row[i], largest.column[j], &found) == 0)
                continue;
            clean->matrix.index[kept] = i;
            clean->matrix.value[kept++] = a->value[p];
        }
        clean->matrix.start[j + 1] = kept;
    }
    for (kt_index i = 0; i < model->rows; i++) {
        clean->row.lower[i] =
            zero_if_tiny(model->row.lower[i], KT_TINY, largest.row[i], largest.bound, &found);
        clean->row.upper[i] =
            zero_if_tiny(model->row.upper[i], KT_TINY, largest.row[i], largest.bound, &found);
    }
    return found;
}

bool kt_drop_tiny(kt_pool *pool, kt_model *model, kt_poller *poller)
{
    const kt_count entries = kt_sparse_entries(&model->matrix);
    const int threads = poller->threads;
    if (!has_tiny(model->matrix.value, entries, threads) &&
        !has_tiny(model->cost, model->columns, threads) &&
        !has_tiny(model->row.lower, model->rows, threads) &&
        !has_tiny(model->row.upper, model->rows, threads))
        return false;
    if (!kt_begin_task(poller, "looks for tiny coefficients")) return false;
    kt_pool scratch = {0};
    const maxima largest = find_maxima(&scratch, model, poller);
    const units unit = fit_units(&scratch, &model->matrix, poller);
    kt_model clean = *model;
    clean.matrix = kt_sparse_new(pool, model->columns, model->rows, entries);
    clean.cost = KT_NEW(pool, double, model->columns);
    clean.row = (kt_bounds){KT_NEW(pool, double, model->rows), KT_NEW(pool, double, model->rows)};
    pool->failed |= scratch.failed;
    const bool found = !pool->failed && copy_without_tiny(model, largest, unit, &clean, poller) &&
                       !poller->has_stopped;
    kt_pool_free(&scratch);
    if (found) *model = clean;
    return found;
}
