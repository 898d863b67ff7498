/* The LP as the user gave it. */
#ifndef KT_MODEL_MODEL_H
#define KT_MODEL_MODEL_H

#include "base/context.h"
#include "base/names.h"
#include "model/sparse.h"

#include <math.h>

/* The bounds of the rows, or of the columns. A missing bound is an infinity. */
typedef struct kt_bounds {
    double *lower;
    double *upper;
} kt_bounds;

typedef struct kt_model {
    kt_pool pool;
    kt_index rows;
    kt_index columns;
    double sense; /* 1 to minimise, -1 to maximise */
    double offset;
    double *cost;
    kt_sparse matrix; /* by column, sorted, with no zeros */
    kt_bounds row;
    kt_bounds column;
    bool *is_integer;   /* by column, as a file marks them, or NULL; no solve heeds it */
    kt_names row_names; /* empty if the user gave none */
    kt_names column_names;
    const char *name; /* as a file gave it, or NULL */
    const char *objective_name;
    const struct kt_nl_header *nl; /* NULL unless it comes from such a file: see formats/nl.h */
    struct kt_block *block;        /* NULL unless it is one rank's: see ranks/block.h */
} kt_model;

static inline bool kt_is_integer(const kt_model *model, kt_index column)
{
    return model->is_integer && model->is_integer[column];
}

static inline double kt_sign_of_sense(kt_sense sense)
{
    return sense == KT_MAXIMIZE ? -1 : 1;
}

/* A bound as the model holds it: infinite from KT_INFINITY on. */
static inline double kt_bound(double value)
{
    return fabs(value) >= KT_INFINITY ? copysign(INFINITY, value) : value;
}

/* The bound that a multiplier belongs to: the lower if it is positive. */
static inline double kt_active_bound(kt_bounds bounds, kt_index k, double multiplier)
{
    return multiplier > 0 ? bounds.lower[k] : bounds.upper[k];
}

/* The status of a nonbasic row or column: at the side that is preferred if that bound is finite,
 * else at the other, else free. */
static inline kt_basis_status kt_status_at_bound(double lower, double upper, bool prefers_upper)
{
    if (isfinite(upper) && (prefers_upper || isinf(lower))) return KT_BASIS_UPPER;
    return isfinite(lower) ? KT_BASIS_LOWER : KT_BASIS_FREE;
}

/* The first of count pairs of bounds whose lower lies above its upper, or -1. */
kt_index kt_find_crossed(kt_bounds bounds, kt_index count);
bool kt_has_crossed_bounds(const kt_model *model);

/* Checks the arrays and copies them. On an error there is nothing to free. */
kt_error kt_model_from_arrays(kt_model *model, const kt_lp *lp, kt_context *context);

/* Fills a zeroed model with all but the matrix of valid arrays. Free it even after an error. */
kt_error kt_copy_vectors(kt_model *model, const kt_lp *lp, kt_context *context);

/* Takes valid arrays, with the matrix in this layout, to the form that kt_model promises, in place.
 * Every layout and order of the same matrix gives the same model. */
kt_error kt_normalise_model(kt_model *model, kt_layout layout, kt_context *context);

/* A kt_lp that points to the model's own arrays, without the names. */
kt_lp kt_arrays_of(const kt_model *model);

/* With its names. */
double kt_model_bytes(const kt_model *model);

void kt_model_free(kt_model *model);

/* A name, or for a model without names one made up in the buffer. */
enum { KT_LABEL_SIZE = 16 };
const char *kt_row_label(const kt_model *model, kt_index row, char buffer[KT_LABEL_SIZE]);
const char *kt_column_label(const kt_model *model, kt_index column, char buffer[KT_LABEL_SIZE]);

#endif
