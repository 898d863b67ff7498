#include "formats/model_file.h"

#include "formats/lp.h"
#include "formats/mps.h"
#include "formats/nl.h"
#include "formats/suffix.h"

static kt_error refuse_lp_solve(kt_source *source)
{
    source->line++;
    return KT_REFUSE(
        source,
        "this is lp_solve's format, not CPLEX LP; lp_solve's option -wfmps writes it as MPS");
}

/* The content decides the format. A file that starts like none is refused by the reader that its
 * suffix names. */
static kt_error read_model(kt_source *source, void *model)
{
    kt_text front;
    KT_TRY(kt_peek_content(source, &front));
    if (!front.length) return kt_refuse_empty(source, "model");
    if (kt_starts_like_nl(front)) return kt_read_nl(source, model);
    if (kt_starts_like_mps(front)) return kt_read_mps(source, model);
    if (kt_starts_like_lp_solve(front)) return refuse_lp_solve(source);
    if (kt_starts_like_lp(front) || kt_format_of_path(source->path) == KT_FORMAT_LP)
        return kt_read_lp(source, model);
    kt_text stub;
    return (kt_find_nl_stub(source->path, &stub) ? kt_read_nl : kt_read_mps)(source, model);
}

kt_error kt_read_model_file(const char *path, kt_model *model, kt_context *context)
{
    return kt_read_file_or_binary(path, kt_starts_like_binary_nl, read_model, model, context);
}

kt_error kt_write_model_file(const char *path, kt_format format, const kt_model *model,
                             kt_context *context)
{
    const kt_file_kind kind = kt_kind_of_path(path, format);
    if (kind.format != KT_FORMAT_MPS && kind.format != KT_FORMAT_LP)
        return KT_FAIL(context, KT_ERROR_ARGUMENT, "%s: a model is written as .mps or .lp", path);
    if (fabs(model->offset) >= KT_INFINITY)
        return KT_FAIL(context, KT_ERROR_MODEL,
                       "%s: the objective's constant, %g, would be read as infinite", path,
                       model->offset);
    return (kind.format == KT_FORMAT_LP ? kt_write_lp : kt_write_mps)(path, kind.codec, model,
                                                                      context);
}
