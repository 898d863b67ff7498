/* Makes a model of the terms that an .nl file has given. */
#include "formats/nl_reader.h"
#include "model/validate.h"

static bool is_entry(const kt_model *model, const kt_nl_term *term)
{
    return term->row != KT_NL_NO_ROW && term->row < model->rows && term->column != KT_NL_CONSTANT;
}

/* A constraint's constant moves to its bounds. */
static void take_objective_and_constants(kt_model *model, const kt_nl_terms *terms)
{
    for (kt_count p = 0; p < terms->count; p++) {
        const kt_nl_term term = terms->term[p];
        if (term.row == KT_NL_NO_ROW || term.row > model->rows || is_entry(model, &term)) continue;
        if (term.row == model->rows) {
            *(term.column == KT_NL_CONSTANT ? &model->offset : &model->cost[term.column]) +=
                term.value;
        } else {
            model->row.lower[term.row] -= term.value;
            model->row.upper[term.row] -= term.value;
        }
    }
}

static kt_sparse sort_by_row(kt_model *model, const kt_nl_terms *terms)
{
    const kt_sparse a = kt_sparse_new(&model->pool, model->rows, model->columns, terms->count);
    if (model->pool.failed) return a;
    for (kt_count p = 0; p < terms->count; p++)
        if (is_entry(model, &terms->term[p])) a.start[terms->term[p].row + 1]++;
    kt_sizes_to_starts(a.start, a.outer);
    for (kt_count p = 0; p < terms->count; p++) {
        if (!is_entry(model, &terms->term[p])) continue;
        const kt_count place = a.start[terms->term[p].row]++;
        a.index[place] = terms->term[p].column;
        a.value[place] = terms->term[p].value;
    }
    kt_rewind_starts(a.start, a.outer);
    return a;
}

/* A variable may be both in a constraint's expression and in its linear part. until[j] is one past
 * the latest place of column j. */
static void sum_repeats(const kt_sparse *a, kt_count *until)
{
    kt_count kept = 0;
    kt_count p = 0;
    for (kt_index i = 0; i < a->outer; i++) {
        for (; p < a->start[i + 1]; p++) {
            const kt_index j = a->index[p];
            if (until[j] > a->start[i]) {
                a->value[until[j] - 1] += a->value[p];
                continue;
            }
            a->index[kept] = j;
            a->value[kept++] = a->value[p];
            until[j] = kept;
        }
        a->start[i + 1] = kept;
    }
}

static void mark_integers(kt_nl_reader *reader)
{
    kt_model *model = &reader->model;
    for (int group = 0; group < KT_LENGTH(reader->integer_columns); group++) {
        const kt_nl_span span = reader->integer_columns[group];
        if (span.end && !model->is_integer)
            model->is_integer = KT_NEW(&model->pool, bool, model->columns);
        for (kt_count j = span.begin; model->is_integer && j < span.end; j++)
            model->is_integer[j] = true;
    }
}

static kt_basis_status nonbasic_status(const kt_model *model, kt_index variable, bool prefers_upper)
{
    const kt_bounds bounds = variable < model->columns ? model->column : model->row;
    const kt_index k = variable < model->columns ? variable : variable - model->columns;
    return kt_status_at_bound(bounds.lower[k], bounds.upper[k], prefers_upper);
}

/* What has no status is new since the last solve: a row is then basic, and a column is not. */
static const uint8_t *basis_of(kt_model *model, const kt_nl_terms *statuses)
{
    uint8_t *basis =
        statuses->count ? KT_NEW(&model->pool, uint8_t, model->columns + model->rows) : NULL;
    if (!basis) return NULL;
    for (kt_index k = 0; k < model->columns + model->rows; k++)
        basis[k] =
            (uint8_t)(k < model->columns ? nonbasic_status(model, k, false) : KT_BASIS_BASIC);
    for (kt_count p = 0; p < statuses->count; p++) {
        const kt_nl_term given = statuses->term[p];
        if (given.value == KT_NL_BASIC)
            basis[given.column] = KT_BASIS_BASIC;
        else if (given.value != KT_NL_NO_STATUS)
            basis[given.column] =
                (uint8_t)nonbasic_status(model, given.column, given.value == KT_NL_UPPER);
    }
    return basis;
}

/* Sums and products of finite numbers may have overflowed. */
static kt_error validate(const kt_nl_reader *reader)
{
    kt_context *context = reader->source->context;
    kt_lp lp = kt_arrays_of(&reader->model);
    lp.layout = KT_CSR;
    const kt_error error = kt_validate(&lp, context);
    if (error == KT_ERROR_MEMORY || (error == KT_OK && fabs(lp.offset) < KT_INFINITY)) return error;
    return KT_FAIL(context, KT_ERROR_MODEL,
                   "%s: the terms of an expression add up to an infinite %s", reader->source->path,
                   error == KT_OK ? "constant (1e20 or more)" : "coefficient or bound");
}

static void allocate_if_empty(kt_pool *pool, kt_bounds *bounds)
{
    if (!bounds->lower) *bounds = (kt_bounds){KT_NEW(pool, double, 0), KT_NEW(pool, double, 0)};
}

kt_error kt_nl_build_model(kt_nl_reader *reader)
{
    kt_context *context = reader->source->context;
    kt_model *model = &reader->model;
    if (model->sense == 0) model->sense = 1;
    allocate_if_empty(&model->pool, &model->row);
    allocate_if_empty(&model->pool, &model->column);
    model->cost = KT_NEW(&model->pool, double, model->columns);
    model->matrix = sort_by_row(model, &reader->terms);
    kt_count *until = KT_NEW(&reader->pool, kt_count, model->columns);
    if (model->pool.failed || !until) return KT_OUT_OF_MEMORY(context);
    sum_repeats(&model->matrix, until);
    take_objective_and_constants(model, &reader->terms);
    mark_integers(reader);
    reader->header.basis = basis_of(model, &reader->statuses);
    model->nl = KT_COPY(&model->pool, &reader->header, 1);
    kt_pool_free(&reader->pool);
    KT_TRY(validate(reader));
    return kt_normalise_model(model, KT_CSR, context);
}
