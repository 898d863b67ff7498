/* Dependent equations, by Gaussian elimination on a copy of the equalities. A row that it empties
 * is a combination of the others. It gives up when the fill grows, since the method's
 * regularisation copes with those that are left. */
#include "presolve/network.h"
#include "presolve/rules.h"

#include <stdlib.h>

static const double PIVOT_THRESHOLD = 0.1;

enum { WORK_PER_ENTRY = 10, MIN_WORK = 10000, LONGEST_COLUMN = 64 };

/* The elimination's vectors take this much more than the work space of other sweeps. */
enum { BYTES_PER_VARIABLE = 8 };

/* Memory is ample if it has room for the core so many times. */
enum { AMPLE = 8 };

typedef struct elimination {
    kt_presolver *p;
    kt_dynamic matrix;
    double *rhs;       /* by variable */
    double *magnitude; /* by variable: the sum of the absolute terms of rhs */
    double work_left;
    kt_count most_used; /* of the matrix's array, within presolve's budget of memory */
} elimination;

/* ---- Peeling: an equality with a singleton column is independent, and the rest are the core
 * ---- */

typedef struct peeling {
    bool *in_core;   /* by variable, for rows */
    kt_index *count; /* by column: its entries in the core */
    kt_index *stack; /* the columns whose count is 1; later, those left to eliminate */
} peeling;

static kt_index peel_column(const kt_presolver *p, kt_index column, peeling s, kt_index top)
{
    const kt_dynamic *matrix = &p->matrix;
    KT_FOR_ENTRIES (entry, matrix, column) {
        if (!s.in_core[entry->variable]) continue;
        if (!kt_poll(p->poller, kt_length_of(matrix, entry->variable))) return 0;
        s.in_core[entry->variable] = false;
        KT_FOR_ENTRIES (other, matrix, entry->variable)
            if (--s.count[other->variable] == 1) s.stack[top++] = other->variable;
    }
    return top;
}

/* Networks leave the core too. Returns the number of its entries, or 0 if no column is short enough
 * to eliminate. */
static kt_count peel(kt_presolver *p, peeling s)
{
    const kt_slice columns = kt_all_columns(p);
    const kt_slice rows = kt_slice_of(p->columns, p->variables, 0);
    bool has_equality = false;
    KT_FOR_POLLED (i, rows, p->poller, reduction(| : has_equality))
        has_equality |= s.in_core[i] = !p->state[i].removed && kt_is_point(p->bounds[i]);
    if (!has_equality) return 0;
    KT_PREFAULT(p->poller, s.count, p->columns);
    KT_FOR_POLLED (j, columns, p->poller) {
        kt_index count = 0;
        KT_FOR_ENTRIES (entry, &p->matrix, j) count += s.in_core[entry->variable];
        s.count[j] = count;
    }
    if (p->poller->has_stopped) return 0;
    kt_index top = 0;
    for (kt_index j = 0; j < p->columns; j++)
        if (s.count[j] == 1) s.stack[top++] = j;
    while (top > 0) {
        const kt_index column = s.stack[--top];
        if (s.count[column] == 1) top = peel_column(p, column, s, top);
    }
    if (!p->poller->has_stopped) kt_reduce_networks(p, s.in_core, s.count);
    if (kt_presolver_halted(p)) return 0;
    kt_count entries = 0;
    bool has_short_column = false;
    for (kt_index j = 0; j < p->columns; j++) {
        entries += s.count[j];
        has_short_column |= s.count[j] > 0 && s.count[j] <= LONGEST_COLUMN;
    }
    return has_short_column ? entries : 0;
}

/* ---- Elimination ---- */

static int by_variable(const void *left, const void *right)
{
    return ((const kt_entry *)left)->variable < ((const kt_entry *)right)->variable ? -1 : 1;
}

static void sort_entries(kt_entry *entries, kt_index length)
{
    enum { SHORT = 32 };
    if (length > SHORT) qsort(entries, (size_t)length, sizeof *entries, by_variable);
    for (kt_index next = 1; next < length; next++) {
        const kt_entry own = entries[next];
        kt_index place = next;
        for (; place > 0 && entries[place - 1].variable > own.variable; place--)
            entries[place] = entries[place - 1];
        entries[place] = own;
    }
}

/* A row of the core is copied whole, so an entry keeps its position there. The column is sorted,
 * so that a tie between pivots goes to the first row. */
static void copy_column(const elimination *e, kt_index column, const bool *in_core)
{
    kt_entry *copy = kt_entries_of(&e->matrix, column);
    kt_index length = 0;
    KT_FOR_ENTRIES (entry, &e->p->matrix, column)
        if (in_core[entry->variable]) copy[length++] = *entry;
    sort_entries(copy, length);
    for (kt_index k = 0; k < length; k++) kt_dynamic_put(&e->matrix, column, k, copy[k]);
}

/* A column gets its fill before it loses the pivot row's entry. If memory is ample, a spare place
 * saves it from being moved for that. */
static void copy_core(elimination *e, peeling s, kt_count entries)
{
    const kt_presolver *p = e->p;
    kt_dynamic *matrix = &e->matrix;
    kt_dynamic_init(matrix, p->variables, p->poller);
    e->rhs = KT_NEW(&matrix->pool, double, p->variables);
    e->magnitude = KT_NEW(&matrix->pool, double, p->variables);
    if (matrix->pool.failed) return;
    const kt_slice columns = kt_all_columns(p);
    const bool is_ample = e->most_used >= AMPLE * entries;
    KT_FOR_POLLED (j, columns, p->poller)
        matrix->span[j] = (kt_span){.length = s.count[j], .room = is_ample && s.count[j] > 0};
    for (kt_index i = p->columns; i < p->variables; i++) {
        if (!s.in_core[i]) continue;
        matrix->span[i].length = kt_length_of(&p->matrix, i);
        e->rhs[i] = p->bounds[i].lower;
        e->magnitude[i] = fabs(e->rhs[i]) + p->bound_magnitude[i];
    }
    kt_dynamic_lay_out(matrix, p->poller);
    if (matrix->pool.failed) return;
    KT_FOR_POLLED (j, columns, p->poller)
        if (s.count[j] > 0) copy_column(e, j, s.in_core);
}

/* Threshold pivoting: the shortest row among those whose entry is large enough. */
static kt_entry choose_pivot(const kt_dynamic *matrix, kt_index column)
{
    const kt_entry *best = kt_entries_of(matrix, column);
    KT_FOR_ENTRIES (entry, matrix, column)
        if (fabs(entry->value) > fabs(best->value)) best = entry;
    const double threshold = PIVOT_THRESHOLD * fabs(best->value);
    KT_FOR_ENTRIES (entry, matrix, column)
        if (fabs(entry->value) >= threshold &&
            kt_length_of(matrix, entry->variable) < kt_length_of(matrix, best->variable))
            best = entry;
    return *best;
}

static void eliminate(elimination *e, kt_index column, bool *in_core)
{
    kt_dynamic *matrix = &e->matrix;
    const kt_entry pivot = choose_pivot(matrix, column);
    const double work = kt_elimination_work(matrix, pivot.variable, column);
    e->work_left -= work;
    if (matrix->used > e->most_used ||
        !kt_poll(e->p->poller, (kt_count)work + kt_length_of(matrix, pivot.variable)))
        e->work_left = -1;
    if (e->work_left < 0) return;
    KT_FOR_ENTRIES (entry, matrix, column) {
        if (entry->variable == pivot.variable) continue;
        const double factor = entry->value / pivot.value;
        e->rhs[entry->variable] -= factor * e->rhs[pivot.variable];
        e->magnitude[entry->variable] += fabs(factor) * e->magnitude[pivot.variable];
    }
    kt_dynamic_eliminate(matrix, pivot.variable, column);
    kt_dynamic_clear(matrix, pivot.variable);
    in_core[pivot.variable] = false;
}

/* Eliminates the listed columns that are short enough, and returns how many stay listed. An empty
 * column is in no pivot row, and so stays empty. */
static kt_index eliminate_short(elimination *e, kt_index *list, kt_index count, kt_index longest,
                                bool *in_core)
{
    kt_index kept = 0;
    for (kt_index k = 0; k < count && e->work_left >= 0 && !e->matrix.pool.failed; k++) {
        const kt_index length = kt_length_of(&e->matrix, list[k]);
        if (length > longest)
            list[kept++] = list[k];
        else if (length > 0)
            eliminate(e, list[k], in_core);
    }
    return kept;
}

static void reduce_core(elimination *e, peeling s)
{
    kt_presolver *p = e->p;
    const kt_dynamic *matrix = &e->matrix;
    kt_index count = 0;
    for (kt_index j = 0; j < p->columns; j++)
        if (s.count[j] > 0) s.stack[count++] = j;
    for (kt_index longest = 2; longest <= LONGEST_COLUMN; longest *= 2)
        count = eliminate_short(e, s.stack, count, longest, s.in_core);
    for (kt_index i = p->columns; i < p->variables && !matrix->pool.failed; i++)
        if (s.in_core[i] && kt_length_of(matrix, i) == 0 &&
            fabs(e->rhs[i]) <= KT_CONSISTENT * e->magnitude[i] && kt_may_visit(p, i))
            kt_drop_row(p, i);
}

void kt_drop_dependent_equalities(kt_presolver *p)
{
    kt_pool scratch = {0};
    const peeling s = {.in_core = KT_NEW(&scratch, bool, p->variables),
                       .count = KT_NEW(&scratch, kt_index, p->columns),
                       .stack = KT_NEW(&scratch, kt_index, p->columns)};
    const kt_count entries = scratch.failed ? 0 : peel(p, s);
    const kt_count room = kt_bytes_left(p) - (kt_count)BYTES_PER_VARIABLE * p->variables;
    elimination e = {.p = p,
                     .work_left = MIN_WORK + WORK_PER_ENTRY * (double)entries,
                     .most_used = room / (kt_count)sizeof(kt_entry)};
    if (entries > 0 && 2 * entries > e.most_used) {
        KT_SAY(p->poller->heartbeat.context,
               "Presolve  does not look for dependent equations, to save memory");
    } else if (entries > 0 && !p->poller->has_stopped) {
        copy_core(&e, s, entries);
        if (!e.matrix.pool.failed && !p->poller->has_stopped) reduce_core(&e, s);
    }
    p->pool.failed |= scratch.failed || e.matrix.pool.failed;
    kt_pool_free(&e.matrix.pool);
    kt_pool_free(&scratch);
}
