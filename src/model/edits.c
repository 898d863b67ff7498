/* Records additions and deletions. Each step that can fail comes before any that changes. */
#include "model/edits.h"

#include <stdlib.h>

/* ---- Opening and closing ---- */

static bool fill_slots(kt_edits *edits, const kt_model *model, bool of_rows)
{
    kt_slots *slots = &edits->of[of_rows];
    const kt_bounds bounds = of_rows ? model->row : model->column;
    const kt_index count = of_rows ? model->rows : model->columns;
    if (!kt_reserve_slots(slots, &edits->pool, count)) return false;
    for (kt_index k = 0; k < count; k++)
        slots->slot[k] = (kt_slot){.cost = of_rows ? 0 : model->cost[k],
                                   .lower = bounds.lower[k],
                                   .upper = bounds.upper[k],
                                   .is_integer = !of_rows && kt_is_integer(model, k)};
    slots->used = count;
    return true;
}

/* The edits are open only once the first of them has succeeded. */
static bool prepare(kt_edits *edits, const kt_model *model)
{
    if (edits->is_open) return true;
    edits->nonzeros = kt_sparse_entries(&model->matrix);
    return fill_slots(edits, model, false) && fill_slots(edits, model, true);
}

static void recover(kt_edits *edits)
{
    edits->pool.failed = false;
    if (!edits->is_open) kt_close_edits(edits);
}

void kt_close_edits(kt_edits *edits)
{
    kt_pool_free(&edits->pool);
    *edits = (kt_edits){.old_names = {edits->old_names[false], edits->old_names[true]},
                        .last_suffix = edits->last_suffix};
}

void kt_edits_free(kt_edits *edits)
{
    kt_pool_free(&edits->pool);
    for (int of_rows = 0; of_rows < 2; of_rows++) kt_names_free(&edits->old_names[of_rows]);
    *edits = (kt_edits){0};
}

bool kt_edits_are_mostly_waste(const kt_edits *edits, const kt_model *model)
{
    const kt_count slots = (kt_count)edits->of[false].used + edits->of[true].used;
    const kt_count empty = (kt_count)edits->of[false].empty + edits->of[true].empty;
    const kt_count held = slots + kt_sparse_entries(&model->matrix) + edits->entries;
    return edits->is_open && held > 2 * (slots - empty + edits->nonzeros) + 1024;
}

/* ---- Adding ---- */

static bool reserve(kt_edits *edits, const kt_addition *added)
{
    const kt_count needed = edits->entries + (added->start ? added->start[added->count] : 0);
    if (needed > edits->entry_capacity) {
        KT_RESIZE(&edits->pool, edits->entry, kt_grown(needed));
        if (edits->pool.failed) return false;
        edits->entry_capacity = kt_grown(needed);
    }
    return kt_reserve_slots(&edits->of[added->of_rows], &edits->pool, added->count);
}

/* Makes the first entry beyond the list the last of its column. */
static void link_entry(kt_edits *edits, kt_index column)
{
    kt_new_entry *entry = &edits->entry[edits->entries];
    kt_slot *slot = &edits->of[false].slot[column];
    entry->previous = slot->last_entry;
    slot->last_entry = ++edits->entries;
    edits->of[true].slot[entry->row].entries++;
    edits->nonzeros++;
}

static void add_row_entries(kt_edits *edits, const kt_addition *added, kt_index k, kt_index row)
{
    for (kt_count p = added->start[k]; p < added->start[k + 1]; p++) {
        if (added->value[p] == 0) continue;
        edits->entry[edits->entries] = (kt_new_entry){.row = row, .value = added->value[p]};
        link_entry(edits, kt_slot_at(&edits->of[false], added->index[p]));
    }
}

static void add_column_entries(kt_edits *edits, const kt_addition *added, kt_index k,
                               kt_index column)
{
    kt_count end = edits->entries;
    bool rises = true;
    for (kt_count p = added->start[k]; p < added->start[k + 1]; p++) {
        if (added->value[p] == 0) continue;
        const kt_index row = kt_slot_at(&edits->of[true], added->index[p]);
        rises &= end == edits->entries || edits->entry[end - 1].row < row;
        edits->entry[end++] = (kt_new_entry){.row = row, .value = added->value[p]};
    }
    if (!rises)
        qsort(edits->entry + edits->entries, (size_t)(end - edits->entries), sizeof *edits->entry,
              kt_compare_indices);
    while (edits->entries < end) link_entry(edits, column);
}

static void append(kt_edits *edits, const kt_addition *added, kt_index k)
{
    const kt_index place = edits->of[added->of_rows].used++;
    kt_slot *slot = &edits->of[added->of_rows].slot[place];
    const double default_lower = added->of_rows ? -INFINITY : 0;
    slot->cost = added->cost ? added->cost[k] : 0;
    slot->lower = added->lower ? kt_bound(added->lower[k]) : default_lower;
    slot->upper = added->upper ? kt_bound(added->upper[k]) : INFINITY;
    if (added->start)
        (added->of_rows ? add_row_entries : add_column_entries)(edits, added, k, place);
}

kt_error kt_edit_add(kt_edits *edits, kt_model *model, const kt_addition *added,
                     kt_context *context)
{
    const kt_error error = prepare(edits, model) && reserve(edits, added)
                               ? kt_name_addition(edits, model, added, context)
                               : KT_OUT_OF_MEMORY(context);
    if (error != KT_OK) {
        recover(edits);
        return error;
    }
    for (kt_index k = 0; k < added->count; k++) append(edits, added, k);
    edits->is_open = true;
    return KT_OK;
}

/* ---- Deleting ---- */

static void count_old_entries(kt_edits *edits, const kt_sparse *a)
{
    for (kt_count p = 0; p < kt_sparse_entries(a); p++) edits->of[true].slot[a->index[p]].entries++;
    edits->counts_old_entries = true;
}

static void uncount_entry(kt_edits *edits, kt_index row)
{
    kt_slot *slot = &edits->of[true].slot[row];
    slot->entries--;
    edits->nonzeros -= !slot->is_empty;
}

static void uncount_column(kt_edits *edits, const kt_sparse *a, kt_index column)
{
    if (column < a->outer)
        for (kt_count p = a->start[column]; p < a->start[column + 1]; p++)
            uncount_entry(edits, a->index[p]);
    for (kt_count e = edits->of[false].slot[column].last_entry; e; e = edits->entry[e - 1].previous)
        uncount_entry(edits, edits->entry[e - 1].row);
}

bool kt_edit_delete(kt_edits *edits, kt_model *model, bool of_rows, kt_index count,
                    const kt_index *positions)
{
    kt_index *doomed = prepare(edits, model) ? KT_NEW(&edits->pool, kt_index, count) : NULL;
    if (!doomed) {
        recover(edits);
        return false;
    }
    kt_slots *slots = &edits->of[of_rows];
    if (!edits->counts_old_entries) count_old_entries(edits, &model->matrix);
    for (kt_index k = 0; k < count; k++)
        doomed[k] = kt_slot_at(slots, positions ? positions[k] : k);
    for (kt_index k = 0; k < count; k++) {
        if (of_rows)
            edits->nonzeros -= slots->slot[doomed[k]].entries;
        else
            uncount_column(edits, &model->matrix, doomed[k]);
        kt_empty_slot(slots, doomed[k]);
    }
    kt_pool_release(&edits->pool, doomed);
    if (slots->empty == slots->used)
        kt_names_free(of_rows ? &model->row_names : &model->column_names);
    edits->is_open = true;
    return true;
}

/* ---- The model as edited ---- */

kt_index kt_edited_count(const kt_edits *edits, const kt_model *model, bool of_rows)
{
    if (edits->is_open) return edits->of[of_rows].used - edits->of[of_rows].empty;
    return of_rows ? model->rows : model->columns;
}

kt_numbers kt_edited_numbers(kt_edits *edits, kt_model *model, bool of_rows, kt_index position)
{
    if (edits->is_open) {
        kt_slot *slot = &edits->of[of_rows].slot[kt_slot_at(&edits->of[of_rows], position)];
        return (kt_numbers){&slot->cost, &slot->lower, &slot->upper};
    }
    const kt_bounds bounds = of_rows ? model->row : model->column;
    return (kt_numbers){of_rows ? NULL : &model->cost[position], &bounds.lower[position],
                        &bounds.upper[position]};
}
