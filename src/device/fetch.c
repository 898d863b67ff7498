#include "device/fetch.h"

#include "model/validate.h"

#include <inttypes.h>

/* Copies arrays until one fails. */
typedef struct fetcher {
    kt_pool *pool;
    kt_device gpu;
    kt_context *context;
    kt_error error;
} fetcher;

static const void *fetch(fetcher *f, const char *name, const void *array, kt_count count,
                         size_t size)
{
    if (!array || f->error != KT_OK) return NULL;
    void *copy = kt_pool_array(f->pool, count, size);
    const kt_transfer transfer = {
        .name = name, .to = copy, .from = array, .bytes = (size_t)count * size};
    f->error = copy ? f->gpu.plugin->transfer(transfer, f->gpu.settings, f->context)
                    : KT_OUT_OF_MEMORY(f->context);
    return copy;
}

#define FETCH(field, count) (lp->field = fetch(&f, #field, lp->field, count, sizeof *lp->field))

kt_error kt_fetch_arrays(kt_lp *lp, kt_pool *pool, kt_device gpu, kt_context *context)
{
    fetcher f = {pool, gpu, context, KT_OK};
    FETCH(start, (kt_count)kt_lp_outer(lp) + 1);
    KT_TRY(f.error);
    if (lp->start) KT_TRY(kt_validate_starts(lp, context));
    const kt_count entries = lp->start ? lp->start[kt_lp_outer(lp)] : 0;
    if (entries > (kt_count)lp->rows * lp->columns)
        return KT_FAIL(context, KT_ERROR_MODEL,
                       "start promises %" PRId64 " entries, more than the matrix has places",
                       entries);
    FETCH(index, entries);
    FETCH(value, entries);
    FETCH(cost, lp->columns);
    FETCH(column_lower, lp->columns);
    FETCH(column_upper, lp->columns);
    FETCH(row_lower, lp->rows);
    FETCH(row_upper, lp->rows);
    return f.error;
}
