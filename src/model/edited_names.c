/* The names of a model that is being edited. A deleted name stays in its list, and may come again,
 * so a look-up finds the latest and then asks whether its slot is empty. */
#include "model/edits.h"

#include <inttypes.h>
#include <stdio.h>

enum { DEFAULT_NAME_SIZE = 48 };

static const kt_names *names_of(const kt_model *model, bool of_rows)
{
    return of_rows ? &model->row_names : &model->column_names;
}

/* A name that is being added has a slot beyond those in use. */
static kt_index find_slot(const kt_slots *slots, const kt_names *names, const char *name)
{
    const kt_index slot = kt_names_find(names, kt_text_of(name));
    return slot != KT_NO_NAME && slots->empty && slots->slot[slot].is_empty ? KT_NO_NAME : slot;
}

const char *kt_edited_name(const kt_edits *edits, const kt_model *model, bool of_rows,
                           kt_index position)
{
    if (position < 0 || position >= kt_edited_count(edits, model, of_rows)) return NULL;
    return kt_names_at(names_of(model, of_rows), kt_slot_at(&edits->of[of_rows], position));
}

kt_index kt_find_edited(const kt_edits *edits, const kt_model *model, bool of_rows,
                        const char *name)
{
    const kt_index slot = find_slot(&edits->of[of_rows], names_of(model, of_rows), name);
    return slot == KT_NO_NAME ? KT_NO_NAME : kt_position_of(&edits->of[of_rows], slot);
}

/* ---- Adding ---- */

/* Names the slots up to end as files would. One counter serves all the names that are taken, or
 * many of them would cost quadratic time. */
static bool add_default_names(kt_edits *edits, kt_names *names, bool of_rows, kt_index end)
{
    const kt_slots *slots = &edits->of[of_rows];
    while (names->count < end) {
        char name[DEFAULT_NAME_SIZE];
        const int length = snprintf(name, sizeof name, "%c%d", of_rows ? 'R' : 'C',
                                    kt_position_of(slots, names->count));
        while (find_slot(slots, names, name) != KT_NO_NAME)
            (void)snprintf(name + length, sizeof name - length, "_%" PRId64, ++edits->last_suffix);
        if (!kt_names_add(names, kt_text_of(name))) return false;
    }
    return true;
}

static kt_error check_name(const kt_slots *slots, const kt_names *names, const char *name,
                           kt_index k, kt_context *context)
{
    if (!name) return KT_FAIL(context, KT_ERROR_MODEL, "names[%d] is NULL", k);
    if (find_slot(slots, names, name) == KT_NO_NAME) return KT_OK;
    return KT_FAIL(context, KT_ERROR_MODEL, "names[%d] repeats '%s'", k, name);
}

/* The first loop refuses a name that points into the list, before the list can move. */
static kt_error extend(kt_edits *edits, kt_names *names, const kt_addition *added,
                       kt_context *context)
{
    const kt_slots *slots = &edits->of[added->of_rows];
    const kt_index given = added->names ? added->count : 0;
    for (kt_index k = 0; k < given; k++)
        KT_TRY(check_name(slots, names, added->names[k], k, context));
    if (!add_default_names(edits, names, added->of_rows, slots->used + added->count - given))
        return KT_OUT_OF_MEMORY(context);
    for (kt_index k = 0; k < given; k++) {
        KT_TRY(check_name(slots, names, added->names[k], k, context));
        if (!kt_names_add(names, kt_text_of(added->names[k]))) return KT_OUT_OF_MEMORY(context);
    }
    return KT_OK;
}

kt_error kt_name_addition(kt_edits *edits, kt_model *model, const kt_addition *added,
                          kt_context *context)
{
    kt_names *names = added->of_rows ? &model->row_names : &model->column_names;
    if (!names->count && !added->names) return KT_OK;
    const kt_index count = names->count;
    const kt_count last_suffix = edits->last_suffix;
    names->allows_repeats = true;
    const kt_error error = extend(edits, names, added, context);
    if (error == KT_OK) return KT_OK;
    kt_names_truncate(names, count);
    edits->last_suffix = last_suffix;
    return error;
}
