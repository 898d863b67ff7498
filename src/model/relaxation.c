#include "model/relaxation.h"

#include <stdio.h>

static const double INTEGRALITY_TOLERANCE = 1e-6;

typedef struct row_at_point {
    double activity;
    double terms; /* the sum of their magnitudes */
} row_at_point;

static double violation(const kt_model *model, kt_index i, double activity)
{
    return fmax(0, fmax(model->row.lower[i] - activity, activity - model->row.upper[i]));
}

/* Behind a big M, a value that is nearly an integer can still make all the difference. */
static bool rounding_matters(const kt_model *model, const row_at_point *rows, double objective,
                             kt_index j, double step)
{
    const kt_sparse *a = &model->matrix;
    for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
        const kt_index i = a->index[p];
        const double worse = violation(model, i, rows[i].activity + a->value[p] * step) -
                             violation(model, i, rows[i].activity);
        if (worse > INTEGRALITY_TOLERANCE * (1 + rows[i].terms)) return true;
    }
    return fabs(model->cost[j] * step) > INTEGRALITY_TOLERANCE * (1 + fabs(objective));
}

/* With no memory for the rows, only an exact integer counts as one. */
static kt_index count_fractional(const kt_model *model, const double *x)
{
    const kt_sparse *a = &model->matrix;
    kt_pool pool = {0};
    row_at_point *rows = KT_NEW(&pool, row_at_point, model->rows);
    double objective = model->offset;
    for (kt_index j = 0; rows && j < model->columns; j++) {
        objective += model->cost[j] * x[j];
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            rows[a->index[p]].activity += a->value[p] * x[j];
            rows[a->index[p]].terms += fabs(a->value[p] * x[j]);
        }
    }
    kt_index count = 0;
    for (kt_index j = 0; j < model->columns; j++) {
        const double step = round(x[j]) - x[j];
        if (model->is_integer[j] && step != 0)
            count += !rows || !(fabs(step) <= INTEGRALITY_TOLERANCE) ||
                     rounding_matters(model, rows, objective, j, step);
    }
    kt_pool_free(&pool);
    return count;
}

kt_relaxation kt_relaxation_at(const kt_model *model, const double *x)
{
    kt_relaxation found = {0, x ? 0 : -1};
    for (kt_index j = 0; model->is_integer && j < model->columns; j++)
        found.integers += model->is_integer[j];
    if (x && found.integers) found.fractional = count_fractional(model, x);
    return found;
}

const char *kt_describe_relaxation(kt_relaxation relaxation, char text[KT_RELAXATION_TEXT_SIZE])
{
    const int length =
        snprintf(text, KT_RELAXATION_TEXT_SIZE, "%d integer %s relaxed", relaxation.integers,
                 relaxation.integers == 1 ? "column was" : "columns were");
    if (relaxation.fractional >= 0)
        (void)snprintf(text + length, KT_RELAXATION_TEXT_SIZE - length, ", and %d %s fractional",
                       relaxation.fractional, relaxation.fractional == 1 ? "is" : "are");
    return text;
}

void kt_log_relaxation(const kt_context *context, kt_relaxation relaxation)
{
    char text[KT_RELAXATION_TEXT_SIZE];
    if (relaxation.integers)
        KT_SAY(context, "Relaxed   %s%s", kt_describe_relaxation(relaxation, text),
               relaxation.fractional > 0 ? ": this is no solution of the integer model" : "");
}
