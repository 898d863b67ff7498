/* A sparse matrix that can be edited. As in kt_problem, columns and rows are numbered together as
 * variables, columns first. Each entry is stored twice, with its row and with its column,
 * unsorted. */
#ifndef KT_PRESOLVE_DYNAMIC_H
#define KT_PRESOLVE_DYNAMIC_H

#include "model/sparse.h"
#include "presolve/poller.h"

typedef struct kt_entry {
    double value;
    kt_index variable;
    kt_index twin; /* the position of its copy among that variable's entries, for O(1) removal */
} kt_entry;

/* Where the entries of one row or column lie in the array. */
typedef struct kt_span {
    kt_count start;
    kt_index length;
    kt_index room;
} kt_span;

typedef struct kt_dynamic {
    kt_pool pool; /* once it has failed, the entries mean nothing */
    kt_index variables;
    kt_count count; /* of entries */
    kt_span *span;
    kt_entry *entries;
    kt_count used;
    kt_count capacity;
    kt_index *position;      /* work space by variable, 0 between uses */
    kt_entry *pivot_entries; /* work space: a pivot's row and column */
} kt_dynamic;

static inline kt_entry *kt_entries_of(const kt_dynamic *matrix, kt_index variable)
{
    return matrix->entries + matrix->span[variable].start;
}

static inline kt_index kt_length_of(const kt_dynamic *matrix, kt_index variable)
{
    return matrix->span[variable].length;
}

/* Loops over the entries of a row or column. The body must not edit the matrix. */
#define KT_FOR_ENTRIES(entry, matrix, variable)                                                    \
    for (const kt_entry *entry = kt_entries_of(matrix, variable),                                  \
                        *entry##_end = entry + kt_length_of(matrix, variable);                     \
         entry < entry##_end; entry++)

/* Makes a matrix in three steps. After the first, the caller sets each span's length, and as its
 * room any that is to be spare. After the second, it puts the entries. Check matrix->pool.failed
 * and the poller after each. */
void kt_dynamic_init(kt_dynamic *matrix, kt_index variables, kt_poller *poller);
void kt_dynamic_lay_out(kt_dynamic *matrix, kt_poller *poller);

/* Writes both copies of an entry: at this position among the variable's entries, and at the twin's
 * among the other's. It leaves the lengths and the count to the caller, so threads may share it. */
static inline void kt_dynamic_put(const kt_dynamic *matrix, kt_index variable, kt_index position,
                                  kt_entry entry)
{
    kt_entries_of(matrix, variable)[position] = entry;
    kt_entries_of(matrix, entry.variable)[entry.twin] = (kt_entry){entry.value, variable, position};
}

/* Closes the gaps that edits have left, and frees what that saves. The order of each variable's
 * entries stays. */
void kt_dynamic_compact(kt_dynamic *matrix);

/* Adds an entry that is not yet present. */
void kt_dynamic_add(kt_dynamic *matrix, kt_index variable, kt_index other, double value);

/* Removes all the entries of a variable. */
void kt_dynamic_clear(kt_dynamic *matrix, kt_index variable);

/* The entry of a row and a column, given in either order, or 0. */
double kt_dynamic_entry(const kt_dynamic *matrix, kt_index variable, kt_index other);

/* The number of operations that kt_dynamic_eliminate would take. */
double kt_elimination_work(const kt_dynamic *matrix, kt_index row, kt_index column);

/* Subtracts multiples of a row from the others, until the column has no entry but the row's. */
void kt_dynamic_eliminate(kt_dynamic *matrix, kt_index row, kt_index column);

#endif
