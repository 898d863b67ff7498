/* Builds the edited model and its start beside the old ones, and then puts them in their place. */
#include "model/edits.h"

static kt_bounds gather_bounds(kt_pool *pool, const kt_slots *slots)
{
    const kt_index count = slots->used - slots->empty;
    const kt_bounds bounds = {KT_NEW(pool, double, count), KT_NEW(pool, double, count)};
    kt_index position = 0;
    for (kt_index k = 0; !pool->failed && k < slots->used; k++) {
        kt_slot *slot = &slots->slot[k];
        if (slot->is_empty) continue;
        bounds.lower[position] = slot->lower;
        bounds.upper[position] = slot->upper;
        slot->position = position++;
    }
    return bounds;
}

/* ---- The matrix. Each function fills it from a place on, and returns the place after. ---- */

static kt_count copy_old_entries(const kt_sparse *to, kt_count place, const kt_sparse *old,
                                 kt_index column, const kt_slots *rows)
{
    for (kt_count p = old->start[column]; p < old->start[column + 1]; p++) {
        const kt_index row = old->index[p];
        if (rows->empty && rows->slot[row].is_empty) continue;
        to->index[place] = rows->empty ? rows->slot[row].position : row;
        to->value[place++] = old->value[p];
    }
    return place;
}

/* The list runs from the last row to the first. */
static kt_count copy_new_entries(const kt_sparse *to, kt_count place, const kt_edits *edits,
                                 kt_count last_entry)
{
    const kt_slot *rows = edits->of[true].slot;
    for (kt_count e = last_entry; e; e = edits->entry[e - 1].previous)
        place += !rows[edits->entry[e - 1].row].is_empty;
    kt_count p = place;
    for (kt_count e = last_entry; e; e = edits->entry[e - 1].previous) {
        const kt_new_entry *entry = &edits->entry[e - 1];
        if (rows[entry->row].is_empty) continue;
        to->index[--p] = rows[entry->row].position;
        to->value[p] = entry->value;
    }
    return place;
}

static void gather_columns(const kt_model *edited, const kt_edits *edits, const kt_sparse *old)
{
    const kt_sparse *a = &edited->matrix;
    kt_count place = 0;
    for (kt_index k = 0; k < edits->of[false].used; k++) {
        const kt_slot *slot = &edits->of[false].slot[k];
        if (slot->is_empty) continue;
        if (k < old->outer) place = copy_old_entries(a, place, old, k, &edits->of[true]);
        place = copy_new_entries(a, place, edits, slot->last_entry);
        a->start[slot->position + 1] = place;
        edited->cost[slot->position] = slot->cost;
        if (edited->is_integer) edited->is_integer[slot->position] = slot->is_integer;
    }
}

/* ---- The model ---- */

static const char *copy_string(kt_pool *pool, const char *string)
{
    return string ? KT_COPY(pool, string, (kt_count)strlen(string) + 1) : NULL;
}

/* Leaves the list empty if the old one still serves. */
static bool gather_names(kt_names *names, const kt_names *old, const kt_slots *slots)
{
    if (!old->count || !slots->empty) return true;
    for (kt_index k = 0; k < slots->used; k++)
        if (!slots->slot[k].is_empty && !kt_names_append(names, kt_names_text(old, k)))
            return false;
    return kt_names_index(names);
}

static bool build_model(kt_model *edited, const kt_edits *edits, const kt_model *old)
{
    kt_pool *pool = &edited->pool;
    edited->rows = kt_edited_count(edits, old, true);
    edited->columns = kt_edited_count(edits, old, false);
    edited->sense = old->sense;
    edited->offset = old->offset;
    edited->name = copy_string(pool, old->name);
    edited->objective_name = copy_string(pool, old->objective_name);
    edited->row = gather_bounds(pool, &edits->of[true]);
    edited->column = gather_bounds(pool, &edits->of[false]);
    edited->cost = KT_NEW(pool, double, edited->columns);
    if (old->is_integer) edited->is_integer = KT_NEW(pool, bool, edited->columns);
    edited->matrix = kt_sparse_new(pool, edited->columns, edited->rows, edits->nonzeros);
    if (pool->failed) return false;
    gather_columns(edited, edits, &old->matrix);
    return gather_names(&edited->row_names, &old->row_names, &edits->of[true]) &&
           gather_names(&edited->column_names, &old->column_names, &edits->of[false]);
}

/* A list that is replaced lives on until the next edits are applied. */
static void hand_over_names(kt_names *to, kt_names *from, kt_names *retired)
{
    kt_names_free(retired);
    *(to->count ? retired : to) = *from;
    *from = (kt_names){0};
}

/* ---- The start ---- */

static uint8_t first_status(const kt_slot *slot, bool of_rows)
{
    if (of_rows) return KT_BASIS_BASIC;
    return kt_status_at_bound(slot->lower, slot->upper, fabs(slot->upper) < fabs(slot->lower));
}

static void carry_start(kt_start *to, const kt_start *from, const kt_edits *edits,
                        const kt_model *old)
{
    kt_index place = 0;
    for (int of_rows = 0; of_rows < 2; of_rows++) {
        const kt_index first = of_rows ? old->columns : 0;
        const kt_index old_count = of_rows ? old->rows : old->columns;
        for (kt_index k = 0; k < edits->of[of_rows].used; k++) {
            const kt_slot *slot = &edits->of[of_rows].slot[k];
            if (slot->is_empty) continue;
            const bool is_old = k < old_count;
            to->point_room[place] = is_old && from->point ? from->point[first + k] : NAN;
            if (!isnan(to->point_room[place])) to->point = to->point_room;
            to->basis_room[place++] =
                is_old && from->basis ? from->basis[first + k] : first_status(slot, of_rows);
        }
    }
    if (from->basis) to->basis = to->basis_room;
}

kt_error kt_apply_edits(kt_edits *edits, kt_model *model, kt_start *start, kt_context *context)
{
    kt_model edited = {0};
    kt_start carried = {0};
    const bool has_start = start->point || start->basis;
    if (!build_model(&edited, edits, model) ||
        (has_start && kt_reserve_start(&carried, &edited, context) != KT_OK)) {
        kt_model_free(&edited);
        return KT_OUT_OF_MEMORY(context);
    }
    if (has_start) carry_start(&carried, start, edits, model);
    hand_over_names(&edited.row_names, &model->row_names, &edits->old_names[true]);
    hand_over_names(&edited.column_names, &model->column_names, &edits->old_names[false]);
    kt_start_free(start);
    kt_model_free(model);
    kt_close_edits(edits);
    *start = carried;
    *model = edited;
    return KT_OK;
}
