#include "presolve/dynamic.h"

#include <math.h>
#include <string.h>

/* An updated entry is dropped if |new| <= CANCELLED * |old|. */
static const double CANCELLED = 1e-11;

void kt_dynamic_init(kt_dynamic *matrix, kt_index variables, kt_poller *poller)
{
    *matrix = (kt_dynamic){.variables = variables};
    matrix->span = KT_NEW(&matrix->pool, kt_span, variables);
    matrix->position = KT_NEW(&matrix->pool, kt_index, variables);
    matrix->pivot_entries = KT_NEW(&matrix->pool, kt_entry, variables);
    if (!matrix->pool.failed) KT_PREFAULT(poller, matrix->span, variables);
}

void kt_dynamic_lay_out(kt_dynamic *matrix, kt_poller *poller)
{
    kt_count used = 0;
    kt_count copies = 0;
    for (kt_index k = 0; k < matrix->variables; k++) {
        kt_span *span = &matrix->span[k];
        span->start = used;
        span->room += span->length;
        used += span->room;
        copies += span->length;
    }
    matrix->used = used;
    matrix->count = copies / 2;
    matrix->capacity = kt_grown(used);
    matrix->entries = KT_NEW(&matrix->pool, kt_entry, matrix->capacity);
    if (!matrix->pool.failed) KT_PREFAULT(poller, matrix->entries, used);
}

/* Moves a full row or column to the end of the array, with twice the room. */
static bool make_room(kt_dynamic *matrix, kt_span *span)
{
    const kt_count wanted = 2 * (kt_count)span->length + 2;
    const kt_index room = wanted < matrix->variables ? (kt_index)wanted : matrix->variables;
    if (matrix->used + room > matrix->capacity) {
        KT_RESIZE(&matrix->pool, matrix->entries, kt_grown(matrix->used + room));
        if (matrix->pool.failed) return false;
        matrix->capacity = kt_grown(matrix->used + room);
    }
    memcpy(matrix->entries + matrix->used, matrix->entries + span->start,
           (size_t)span->length * sizeof(kt_entry));
    memset(matrix->entries + matrix->used + span->length, 0,
           (size_t)(room - span->length) * sizeof(kt_entry));
    *span = (kt_span){matrix->used, span->length, room};
    matrix->used += room;
    return true;
}

void kt_dynamic_add(kt_dynamic *matrix, kt_index variable, kt_index other, double value)
{
    kt_span *mine = &matrix->span[variable];
    kt_span *theirs = &matrix->span[other];
    if (mine->length == mine->room && !make_room(matrix, mine)) return;
    if (theirs->length == theirs->room && !make_room(matrix, theirs)) return;
    kt_dynamic_put(matrix, variable, mine->length++, (kt_entry){value, other, theirs->length++});
    matrix->count++;
}

/* The first entry of each variable is marked with -1 - variable, and `room` holds what that hides.
 * One sweep of the array then finds them all, since nothing in a gap is negative. */
void kt_dynamic_compact(kt_dynamic *matrix)
{
    for (kt_index k = 0; k < matrix->variables; k++) {
        kt_span *span = &matrix->span[k];
        if (span->length == 0) {
            *span = (kt_span){0};
            continue;
        }
        span->room = matrix->entries[span->start].variable;
        matrix->entries[span->start].variable = -1 - k;
    }
    kt_count kept = 0;
    for (kt_count next = 0; next < matrix->used; next++) {
        kt_entry *first = &matrix->entries[next];
        if (first->variable >= 0) continue;
        kt_span *span = &matrix->span[-1 - first->variable];
        first->variable = span->room;
        memmove(matrix->entries + kept, first, (size_t)span->length * sizeof *first);
        *span = (kt_span){kept, span->length, span->length};
        kept += span->length;
        next += span->length - 1;
    }
    matrix->used = matrix->capacity = kept;
    KT_RESIZE(&matrix->pool, matrix->entries, kept);
}

/* Removes one of an entry's two copies. The variable's last entry fills the gap. */
static void unlink_entry(kt_dynamic *matrix, kt_index variable, kt_index position)
{
    kt_entry *entries = kt_entries_of(matrix, variable);
    const kt_index last = --matrix->span[variable].length;
    if (position == last) return;
    if (last > KT_AHEAD) __builtin_prefetch(&matrix->span[entries[last - KT_AHEAD].variable]);
    entries[position] = entries[last];
    kt_entries_of(matrix, entries[position].variable)[entries[position].twin].twin = position;
}

static void remove_entry(kt_dynamic *matrix, kt_index variable, kt_index position)
{
    const kt_entry entry = kt_entries_of(matrix, variable)[position];
    unlink_entry(matrix, entry.variable, entry.twin);
    unlink_entry(matrix, variable, position);
    matrix->count--;
}

/* Fetches the last entry of a neighbour that a loop comes to soon, and the span of a later one. */
KT_INLINE void prefetch_neighbours(const kt_dynamic *matrix, const kt_entry *soon,
                                   const kt_entry *later)
{
    __builtin_prefetch(&matrix->span[later->variable]);
    const kt_span *span = &matrix->span[soon->variable];
    __builtin_prefetch(&matrix->entries[span->start + span->length - (span->length > 0)]);
}

void kt_dynamic_clear(kt_dynamic *matrix, kt_index variable)
{
    const kt_entry *entries = kt_entries_of(matrix, variable);
    for (kt_index position = kt_length_of(matrix, variable) - 1; position >= 0; position--) {
        if (position >= KT_FAR_AHEAD)
            prefetch_neighbours(matrix, &entries[position - KT_AHEAD],
                                &entries[position - KT_FAR_AHEAD]);
        remove_entry(matrix, variable, position);
    }
}

double kt_dynamic_entry(const kt_dynamic *matrix, kt_index variable, kt_index other)
{
    const bool own_is_shorter = kt_length_of(matrix, variable) < kt_length_of(matrix, other);
    const kt_index wanted = own_is_shorter ? other : variable;
    KT_FOR_ENTRIES (entry, matrix, own_is_shorter ? variable : other)
        if (entry->variable == wanted) return entry->value;
    return 0;
}

/* ---- Elimination ----
 * It subtracts the outer product of the pivot's row and column, either row by row or column by
 * column. Each way scans what it changes, so the one with fewer entries to scan is taken. */

/* It stops counting once the total is above `enough`. */
static kt_count length_of_neighbours(const kt_dynamic *matrix, kt_index variable, kt_index except,
                                     kt_count enough)
{
    kt_count total = 0;
    KT_FOR_ENTRIES (entry, matrix, variable) {
        if (entry->variable != except) total += kt_length_of(matrix, entry->variable);
        if (total > enough) break;
    }
    return total;
}

typedef struct scan {
    bool by_row;
    kt_count entries;
} scan;

static scan shorter_scan(const kt_dynamic *matrix, kt_index row, kt_index column)
{
    const kt_count by_row = length_of_neighbours(matrix, column, row, INT64_MAX);
    const kt_count by_column = length_of_neighbours(matrix, row, column, by_row);
    return by_row < by_column ? (scan){true, by_row} : (scan){false, by_column};
}

double kt_elimination_work(const kt_dynamic *matrix, kt_index row, kt_index column)
{
    if (kt_length_of(matrix, column) == 1) return 1;
    return (double)shorter_scan(matrix, row, column).entries +
           (double)kt_length_of(matrix, row) * kt_length_of(matrix, column);
}

typedef struct entry_list {
    kt_entry *entries;
    kt_index length;
} entry_list;

static entry_list copy_entries(const kt_dynamic *matrix, kt_index variable, kt_index except,
                               kt_entry *to)
{
    entry_list copy = {to, 0};
    KT_FOR_ENTRIES (entry, matrix, variable)
        if (entry->variable != except) to[copy.length++] = *entry;
    return copy;
}

/* Subtracts factor * list from a row or column. matrix->position must index the list. A list
 * entry's twin is set to `variable` if that has such an entry already; the others are fill. */
static void subtract_multiple(kt_dynamic *matrix, kt_index variable, double factor, entry_list list)
{
    for (kt_index position = kt_length_of(matrix, variable) - 1; position >= 0; position--) {
        kt_entry *entry = &kt_entries_of(matrix, variable)[position];
        if (position >= KT_FAR_AHEAD) {
            __builtin_prefetch(&matrix->position[entry[-KT_FAR_AHEAD].variable]);
            if (matrix->position[entry[-KT_AHEAD].variable])
                prefetch_neighbours(matrix, entry - KT_AHEAD, entry - KT_FAR_AHEAD);
        }
        if (!matrix->position[entry->variable]) continue;
        kt_entry *term = &list.entries[matrix->position[entry->variable] - 1];
        term->twin = variable;
        const double value = entry->value - factor * term->value;
        if (fabs(value) <= CANCELLED * fabs(entry->value))
            remove_entry(matrix, variable, position);
        else
            entry->value = kt_entries_of(matrix, entry->variable)[entry->twin].value = value;
    }
    for (kt_index k = 0; k < list.length; k++) {
        const kt_entry *term = &list.entries[k];
        if (k + KT_FAR_AHEAD < list.length)
            prefetch_neighbours(matrix, term + KT_AHEAD, term + KT_FAR_AHEAD);
        if (term->twin != variable && factor * term->value != 0)
            kt_dynamic_add(matrix, variable, term->variable, -factor * term->value);
    }
}

static void subtract_product(kt_dynamic *matrix, entry_list outer, entry_list inner, double pivot)
{
    for (kt_index k = 0; k < inner.length; k++) {
        matrix->position[inner.entries[k].variable] = k + 1;
        inner.entries[k].twin = -1;
    }
    for (kt_index k = 0; k < outer.length; k++) {
        const kt_entry *entry = &outer.entries[k];
        if (k + KT_FAR_AHEAD < outer.length)
            prefetch_neighbours(matrix, entry + KT_AHEAD, entry + KT_FAR_AHEAD);
        subtract_multiple(matrix, entry->variable, entry->value / pivot, inner);
    }
    for (kt_index k = 0; k < inner.length; k++) matrix->position[inner.entries[k].variable] = 0;
}

void kt_dynamic_eliminate(kt_dynamic *matrix, kt_index row, kt_index column)
{
    if (kt_length_of(matrix, column) == 1) return;
    const double pivot = kt_dynamic_entry(matrix, row, column);
    const bool by_row = shorter_scan(matrix, row, column).by_row;
    const entry_list rows = copy_entries(matrix, column, row, matrix->pivot_entries);
    const entry_list columns =
        copy_entries(matrix, row, column, matrix->pivot_entries + rows.length);
    kt_dynamic_clear(matrix, column);
    kt_dynamic_add(matrix, row, column, pivot);
    subtract_product(matrix, by_row ? rows : columns, by_row ? columns : rows, pivot);
}
