#include "cli/samples.h"

#include <math.h>
#include <stdlib.h>

static const sample SAMPLES[] = {{"wide", KT_OPTIMAL, 2000, 5000, 0, 4, 40},
                                 {"tall", KT_OPTIMAL, 3000, 1000, 0, 4, 40},
                                 {"dense columns", KT_OPTIMAL, 1000, 2500, 5, 4, 40},
                                 {"infeasible", KT_INFEASIBLE, 500, 1000, 0, 4, 40},
                                 {"unbounded", KT_UNBOUNDED, 500, 1000, 0, 4, 40}};

/* Their time goes to a GPU's latency, to its flops and to its bandwidth, in that order. */
static const sample FOR_BENCHMARK[BENCHMARK_SAMPLES] = {
    {"small", KT_OPTIMAL, 8000, 20000, 5, 4, 40},
    {"heavy factor", KT_OPTIMAL, 40000, 100000, 0, 4, 0},
    {"many nonzeros", KT_OPTIMAL, 50000, 1000000, 0, 10, 80}};

const sample *sample_at(int position)
{
    return position < (int)(sizeof SAMPLES / sizeof *SAMPLES) ? &SAMPLES[position] : NULL;
}

sample benchmark_sample(int position, double scale)
{
    enum { FEWEST_ROWS = 100 }; /* more than any band */
    sample recipe = FOR_BENCHMARK[position];
    scale = fmax(scale, (double)FEWEST_ROWS / recipe.rows);
    recipe.rows = (kt_index)lround(scale * recipe.rows);
    recipe.columns = (kt_index)lround(scale * recipe.columns);
    return recipe;
}

kt_count sample_nonzeros(const sample *recipe)
{
    return (kt_count)(recipe->columns - recipe->dense_columns) * recipe->per_column +
           (kt_count)recipe->dense_columns * recipe->rows;
}

double objective_difference(double objective, double reference)
{
    return fabs(objective - reference) / (1 + fabs(reference));
}

bool objectives_agree(double difference, double tolerance)
{
    return difference <= 100 * tolerance;
}

typedef struct arrays {
    kt_count *start;
    kt_index *index;
    double *value;
    double *cost;
    double *column_upper;
    double *row_lower;
    double *row_upper;
} arrays;

/* From 0 up to 1. */
static double draw(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-53;
}

/* How far a sparse column's k-th entry lies below its top row. In a cube, these are a cell and the
 * next one along each axis, which leaves separators of side^2 rows and so a heavy factor. */
static kt_index row_offset(const sample *recipe, kt_index side, int k, uint64_t *state)
{
    if (recipe->band) return (kt_index)((k + draw(state)) * recipe->band / recipe->per_column);
    const kt_index steps[] = {0, 1, side, side * side};
    return steps[k % 4];
}

/* Positive entries near the diagonal, and columns between 0 and 2. Leaves each row's value at
 * x = 1 as its lower bound. */
static void fill_columns(const sample *recipe, arrays a)
{
    uint64_t state = 1;
    const kt_index side = (kt_index)lround(cbrt(recipe->rows));
    const kt_index span = recipe->band ? recipe->band : side * side;
    for (kt_index j = 0; j < recipe->columns; j++) {
        const bool dense = j >= recipe->columns - recipe->dense_columns;
        const kt_index entries = dense ? recipe->rows : recipe->per_column;
        const kt_index top = (kt_index)((kt_count)j * (recipe->rows - span) / recipe->columns);
        a.start[j + 1] = a.start[j] + entries;
        for (kt_index k = 0; k < entries; k++) {
            const kt_index i = dense ? k : top + row_offset(recipe, side, k, &state);
            a.index[a.start[j] + k] = i;
            a.value[a.start[j] + k] = 0.5 + draw(&state);
            a.row_lower[i] += a.value[a.start[j] + k];
        }
        a.cost[j] = draw(&state) - 0.5;
        a.column_upper[j] = 2;
    }
}

/* x = 1 meets these bounds, which are equalities on some rows. */
static void set_row_bounds(const sample *recipe, arrays a)
{
    for (kt_index i = 0; i < recipe->rows; i++) {
        const double slack = i % 7 == 0 ? 0 : 0.25;
        a.row_upper[i] = i % 7 == 1 ? KT_INFINITY : a.row_lower[i] + slack;
        a.row_lower[i] -= slack;
    }
}

static void take_optimum_away(const sample *recipe, arrays a)
{
    if (recipe->status == KT_INFEASIBLE) { /* The row asks for more than x = 2 gives. */
        a.row_lower[recipe->band] = 2 * a.row_lower[recipe->band] + 1;
        a.row_upper[recipe->band] = KT_INFINITY;
    }
    if (recipe->status != KT_UNBOUNDED) return;
    a.cost[0] = -1;
    a.column_upper[0] = KT_INFINITY;
    for (int k = 0; k < recipe->per_column; k++) a.row_upper[a.index[k]] = KT_INFINITY;
}

static kt_error build(kt_solver *solver, const sample *recipe, arrays a)
{
    if (!a.start || !a.index || !a.value || !a.cost || !a.column_upper || !a.row_lower ||
        !a.row_upper)
        return KT_ERROR_MEMORY;
    fill_columns(recipe, a);
    set_row_bounds(recipe, a);
    take_optimum_away(recipe, a);
    return kt_load(solver, &(kt_lp){.rows = recipe->rows,
                                    .columns = recipe->columns,
                                    .start = a.start,
                                    .index = a.index,
                                    .value = a.value,
                                    .cost = a.cost,
                                    .column_upper = a.column_upper,
                                    .row_lower = a.row_lower,
                                    .row_upper = a.row_upper});
}

kt_error load_sample(kt_solver *solver, const sample *recipe)
{
    const size_t rows = recipe->rows;
    const size_t columns = recipe->columns;
    const size_t entries = sample_nonzeros(recipe);
    const arrays a = {.start = calloc(columns + 1, sizeof *a.start),
                      .index = calloc(entries, sizeof *a.index),
                      .value = calloc(entries, sizeof *a.value),
                      .cost = calloc(columns, sizeof *a.cost),
                      .column_upper = calloc(columns, sizeof *a.column_upper),
                      .row_lower = calloc(rows, sizeof *a.row_lower),
                      .row_upper = calloc(rows, sizeof *a.row_upper)};
    const kt_error error = build(solver, recipe, a);
    free(a.start);
    free(a.index);
    free(a.value);
    free(a.cost);
    free(a.column_upper);
    free(a.row_lower);
    free(a.row_upper);
    return error;
}
