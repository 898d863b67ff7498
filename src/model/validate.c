#include "model/validate.h"

#include "model/sparse.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define REFUSE(...) KT_FAIL(context, KT_ERROR_MODEL, __VA_ARGS__)

kt_error kt_validate_sense(kt_sense sense, kt_context *context)
{
    if (sense == KT_MINIMIZE || sense == KT_MAXIMIZE) return KT_OK;
    return REFUSE("sense is neither KT_MINIMIZE nor KT_MAXIMIZE");
}

kt_error kt_validate_offset(double offset, kt_context *context)
{
    return isfinite(offset) ? KT_OK : REFUSE("offset is not finite");
}

kt_error kt_validate_shape(const kt_lp *lp, kt_context *context)
{
    if (lp->rows < 0 || lp->columns < 0)
        return REFUSE("the size, %d rows by %d columns, is negative", lp->rows, lp->columns);
    if ((kt_count)lp->rows + lp->columns >= INT32_MAX)
        return REFUSE("rows and columns together must number less than %d", INT32_MAX);
    KT_TRY(kt_validate_sense(lp->sense, context));
    if (lp->layout != KT_CSC && lp->layout != KT_CSR)
        return REFUSE("layout is neither KT_CSC nor KT_CSR");
    return KT_OK;
}

kt_error kt_validate_finite(const double *values, kt_count count, const char *field,
                            kt_context *context)
{
    for (kt_count k = 0; values && k < count; k++)
        if (!isfinite(values[k]))
            return REFUSE("%s[%" PRId64 "] is %s", field, k, isnan(values[k]) ? "NaN" : "infinite");
    return KT_OK;
}

kt_error kt_validate_bounds(const double *bounds, kt_index count, double inward, const char *field,
                            kt_context *context)
{
    for (kt_index k = 0; bounds && k < count; k++) {
        if (isnan(bounds[k])) return REFUSE("%s[%d] is NaN", field, k);
        if (inward * bounds[k] >= KT_INFINITY)
            return REFUSE("%s[%d] is %g, an infinity on the wrong side", field, k, bounds[k]);
    }
    return KT_OK;
}

kt_error kt_validate_starts(const kt_lp *lp, kt_context *context)
{
    if (lp->start[0] != 0) return REFUSE("start[0] is %" PRId64 ", not 0", lp->start[0]);
    for (kt_index k = 0; k < kt_lp_outer(lp); k++)
        if (lp->start[k + 1] < lp->start[k])
            return REFUSE("start[%d] is less than start[%d]", k + 1, k);
    if (lp->start[kt_lp_outer(lp)] > 0 && !(lp->index && lp->value))
        return REFUSE("start promises entries, but index or value is NULL");
    return KT_OK;
}

static bool rises_within_range(const kt_lp *lp, kt_index k)
{
    kt_index last = -1;
    for (kt_count p = lp->start[k]; p < lp->start[k + 1]; last = lp->index[p++])
        if (lp->index[p] <= last) return false;
    return last < kt_lp_inner(lp);
}

static const char *kind_of(const kt_lp *lp, bool is_outer)
{
    return (lp->layout == KT_CSR) == is_outer ? "row" : "column";
}

static kt_error check_range(const kt_lp *lp, kt_count p, kt_context *context)
{
    if (lp->index[p] >= 0 && lp->index[p] < kt_lp_inner(lp)) return KT_OK;
    return REFUSE("index[%" PRId64 "] is %d, out of range for %d %ss", p, lp->index[p],
                  kt_lp_inner(lp), kind_of(lp, false));
}

static kt_error refuse_repeat(const kt_lp *lp, kt_index k, kt_count p, kt_context *context)
{
    return REFUSE("index[%" PRId64 "] repeats %s %d in %s %d", p, kind_of(lp, false), lp->index[p],
                  kind_of(lp, true), k);
}

/* seen_until[i] is one past the latest place that holds index i, of those that do not rise. */
static kt_error check_indices(const kt_lp *lp, kt_count *seen_until, kt_context *context)
{
    for (kt_index k = 0; k < kt_lp_outer(lp); k++) {
        if (rises_within_range(lp, k)) continue;
        for (kt_count p = lp->start[k]; p < lp->start[k + 1]; p++) {
            KT_TRY(check_range(lp, p, context));
            if (seen_until[lp->index[p]] > lp->start[k]) return refuse_repeat(lp, k, p, context);
            seen_until[lp->index[p]] = p + 1;
        }
    }
    return KT_OK;
}

kt_error kt_find_repeat(const kt_index *index, kt_count count, kt_index *repeated,
                        kt_context *context)
{
    *repeated = -1;
    if (count < 2) return KT_OK;
    kt_pool scratch = {0};
    kt_index *sorted = KT_COPY(&scratch, index, count);
    if (!sorted) return KT_OUT_OF_MEMORY(context);
    qsort(sorted, (size_t)count, sizeof *sorted, kt_compare_indices);
    for (kt_count k = 1; k < count && *repeated < 0; k++)
        if (sorted[k] == sorted[k - 1]) *repeated = sorted[k];
    kt_pool_free(&scratch);
    return KT_OK;
}

/* As check_indices, with no array of the inner size. */
static kt_error check_indices_by_sorting(const kt_lp *lp, kt_context *context)
{
    for (kt_index k = 0; k < kt_lp_outer(lp); k++) {
        if (rises_within_range(lp, k)) continue;
        const kt_count begin = lp->start[k];
        const kt_count end = lp->start[k + 1];
        for (kt_count p = begin; p < end; p++) KT_TRY(check_range(lp, p, context));
        kt_index repeated = -1;
        KT_TRY(kt_find_repeat(lp->index + begin, end - begin, &repeated, context));
        for (kt_count p = end - 1; repeated >= 0 && p > begin; p--)
            if (lp->index[p] == repeated) return refuse_repeat(lp, k, p, context);
    }
    return KT_OK;
}

kt_error kt_validate_matrix(const kt_lp *lp, kt_context *context)
{
    if (!lp->start) return lp->index || lp->value ? REFUSE("entries come with no start") : KT_OK;
    KT_TRY(kt_validate_starts(lp, context));
    const kt_count entries = lp->start[kt_lp_outer(lp)];
    KT_TRY(kt_validate_finite(lp->value, entries, "value", context));
    if (entries < kt_lp_inner(lp) / 16) return check_indices_by_sorting(lp, context);
    kt_pool scratch = {0};
    kt_count *seen_until = KT_NEW(&scratch, kt_count, kt_lp_inner(lp));
    const kt_error error =
        scratch.failed ? KT_OUT_OF_MEMORY(context) : check_indices(lp, seen_until, context);
    kt_pool_free(&scratch);
    return error;
}

kt_error kt_validate(const kt_lp *lp, kt_context *context)
{
    KT_TRY(kt_validate_shape(lp, context));
    KT_TRY(kt_validate_offset(lp->offset, context));
    KT_TRY(kt_validate_finite(lp->cost, lp->columns, "cost", context));
    KT_TRY(kt_validate_bounds(lp->column_lower, lp->columns, 1, "column_lower", context));
    KT_TRY(kt_validate_bounds(lp->column_upper, lp->columns, -1, "column_upper", context));
    KT_TRY(kt_validate_bounds(lp->row_lower, lp->rows, 1, "row_lower", context));
    KT_TRY(kt_validate_bounds(lp->row_upper, lp->rows, -1, "row_upper", context));
    return kt_validate_matrix(lp, context);
}
