#include "presolve/budget.h"

/* A little is left for the program itself. A smaller model counts as one of MIN_ENTRIES. */
enum { BYTES_PER_ENTRY = 98, MIN_ENTRIES = 2000000 };

/* The bound is for a model with at least this many entries for each column, and each variable. */
static const double COLUMN_DENSITY = 6.5;
static const double VARIABLE_DENSITY = 3.3;

/* What is held in any case: the model with short names, the scales of the check, the presolver's
 * vectors, and the work space of one sweep. */
enum { HELD_PER_ENTRY = 12, HELD_PER_COLUMN = 171, HELD_PER_ROW = 163 };

kt_count kt_presolve_budget(const kt_model *model)
{
    const kt_count entries = kt_sparse_entries(&model->matrix);
    const kt_count columns = model->columns;
    const kt_count rows = model->rows;
    if ((double)entries < COLUMN_DENSITY * (double)columns ||
        (double)entries < VARIABLE_DENSITY * (double)(columns + rows))
        return INT64_MAX;
    return BYTES_PER_ENTRY * (entries > MIN_ENTRIES ? entries : MIN_ENTRIES) -
           (HELD_PER_ENTRY * entries + HELD_PER_COLUMN * columns + HELD_PER_ROW * rows);
}
