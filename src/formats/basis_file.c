#include "formats/basis_file.h"

#include "formats/basis_format.h"
#include "formats/mps.h"
#include "io/output.h"

kt_error kt_write_basis_file(const char *path, kt_file_kind kind, const kt_model *model,
                             const uint8_t *basis, kt_context *context)
{
    const bool is_mps = kind.format == KT_FORMAT_MPS_BASIS;
    if (!is_mps && kind.format != KT_FORMAT_HIGHS_BASIS)
        return KT_FAIL(context, KT_ERROR_ARGUMENT, "%s: a basis is written as .bas or .basis",
                       path);
    kt_model_labels labels;
    const kt_basis_document document = {model, &labels, basis};
    kt_error error = is_mps ? kt_label_as_mps(&labels, model, &(bool){false}, context)
                            : kt_label_as_free_mps(&labels, model, context);
    if (error == KT_OK)
        error = kt_write_file(path, kind.codec, is_mps ? kt_put_mps_basis : kt_put_highs_basis,
                              &document, context);
    if (error == KT_OK) kt_log_renamed(&labels, path, context);
    kt_model_labels_free(&labels);
    return error;
}

/* ---- Reading ---- */

kt_error kt_next_basis_line(const kt_basis_reader *reader, kt_text *line)
{
    KT_TRY(kt_next_line(reader->source, line));
    reader->source->filler = 0;
    return KT_OK;
}

/* Where a model has no names, HiGHS makes up c0 and r0, and Clp C0000000 and R0000000. HiGHS calls
 * the rows that an LP file leaves unlabelled HiGHS_R0 and so on. */
static kt_index find_made_up(kt_text label, bool of_row, bool has_names)
{
    const bool has_prefix = (of_row && kt_cut_prefix(&label, "HIGHS_R")) ||
                            (!has_names && kt_cut_prefix(&label, of_row ? "R" : "C"));
    if (!has_prefix || !label.length) return KT_NO_NAME;
    kt_count number = 0;
    for (size_t k = 0; k < label.length; k++) {
        if (!kt_is_digit(label.begin[k])) return KT_NO_NAME;
        number = 10 * number + (label.begin[k] - '0');
        if (number > INT32_MAX) return KT_NO_NAME;
    }
    return (kt_index)number;
}

kt_index kt_find_basis_label(const kt_basis_reader *reader, bool of_row, kt_text label)
{
    const kt_index count = of_row ? reader->model->rows : reader->model->columns;
    const kt_names *given = reader->labels.of[of_row].given;
    const kt_names *const lists[] = {given, &reader->labels.of[of_row].names,
                                     &reader->free_labels.of[of_row].names};
    for (int list = 0; list < KT_LENGTH(lists); list++) {
        const kt_index k = kt_names_find(lists[list], label);
        if (k != KT_NO_NAME && k < count) return k;
    }
    const kt_index k = find_made_up(label, of_row, given->count > 0);
    return k < count ? k : KT_NO_NAME;
}

kt_error kt_state_basis_status(const kt_basis_reader *reader, bool of_row, kt_text label,
                               kt_basis_status status)
{
    const char *const kind = of_row ? "row" : "column";
    const kt_index k = kt_find_basis_label(reader, of_row, label);
    if (k == KT_NO_NAME)
        return KT_REFUSE(reader->source, "the model has no %s '%.*s'", kind, KT_QUOTE(label));
    uint8_t *stated = &reader->basis[(of_row ? reader->model->columns : 0) + k];
    if (*stated != KT_NOT_STATED)
        return KT_REFUSE(reader->source, "a second status for the %s '%.*s'", kind,
                         KT_QUOTE(label));
    *stated = (uint8_t)status;
    return KT_OK;
}

static kt_error read_basis(kt_source *source, void *state)
{
    kt_basis_reader *reader = state;
    reader->source = source;
    kt_source_never_rewinds(source);
    kt_text front;
    KT_TRY(kt_peek_content(source, &front));
    if (!front.length) return kt_refuse_empty(source, "basis");
    bool has_spaces = false;
    KT_TRY(kt_label_as_mps(&reader->labels, reader->model, &has_spaces, source->context));
    if (has_spaces)
        KT_TRY(kt_label_as_free_mps(&reader->free_labels, reader->model, source->context));
    return (kt_starts_like_highs_basis(front) ? kt_read_highs_basis : kt_read_mps_basis)(reader);
}

kt_error kt_read_basis_file(const char *path, const kt_model *model, uint8_t *basis,
                            kt_context *context)
{
    const kt_index count = model->columns + model->rows;
    kt_pool pool = {0};
    kt_basis_reader reader = {.model = model, .basis = KT_NEW(&pool, uint8_t, count)};
    if (!reader.basis) return KT_OUT_OF_MEMORY(context);
    memset(reader.basis, KT_NOT_STATED, (size_t)count);
    const kt_error error = kt_read_file(path, read_basis, &reader, context);
    if (error == KT_OK) memcpy(basis, reader.basis, (size_t)count);
    kt_model_labels_free(&reader.labels);
    kt_model_labels_free(&reader.free_labels);
    kt_pool_free(&pool);
    return error;
}
