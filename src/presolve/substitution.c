/* Substitution: removes a column and an equality together, where that is stable and adds little
 * fill. */
#include "presolve/activity.h"
#include "presolve/rules.h"

/* A pivot must be at least this fraction of the largest entry in its row, or in its column. */
static const double PIVOT_THRESHOLD = 0.01;

/* Postsolve divides by each pivot in turn, so errors can grow hugely along a chain of fair ones. */
static const double MAX_ERROR_GROWTH = 1e4;

/* The entries that a substitution may add, beyond those that it removes. Allowing 10 makes smaller
 * models that take more iterations. */
static const double MAX_FILL = 0;

/* A sweep measures a changed row again only if it is this short, which keeps the sweep linear. */
enum { SHORT_ROW = 100 };

static double largest_entry(const kt_dynamic *matrix, kt_index variable)
{
    double largest = 0;
    KT_FOR_ENTRIES (entry, matrix, variable)
        largest = fabs(entry->value) > largest ? fabs(entry->value) : largest;
    return largest;
}

/* The array starts as zeros, so that it takes no memory until a column is substituted. */
static double error_growth(const kt_presolver *p, kt_index column)
{
    return p->error_growth[column] > 1 ? p->error_growth[column] : 1;
}

static bool can_afford(kt_presolver *p, kt_index row, kt_index column)
{
    if (p->work_left < 0) return false;
    p->work_left -= kt_elimination_work(&p->matrix, row, column) + kt_length_of(&p->matrix, row);
    return true;
}

static void substitute(kt_presolver *p, kt_index row, kt_index column, double pivot)
{
    const double per_entry = error_growth(p, column) / fabs(pivot);
    KT_FOR_ENTRIES (entry, &p->matrix, row)
        p->error_growth[entry->variable] =
            fmax(p->error_growth[entry->variable], per_entry * fabs(entry->value));
    kt_substitute(p, row, column);
}

/* ---- Doubleton equations: substitution leaves a singleton row, which bounds the kept column
 * ---- */

/* The ratio is bounded both ways, since it also multiplies the eliminated column's entries and
 * divides its bounds. */
static bool is_stable(const kt_presolver *p, kt_entry eliminated, kt_entry kept)
{
    const double ratio = fabs(kept.value / eliminated.value);
    return ratio * PIVOT_THRESHOLD <= 1 && ratio * MAX_ERROR_GROWTH >= 1 &&
           ratio * error_growth(p, eliminated.variable) <= MAX_ERROR_GROWTH;
}

void kt_substitute_doubleton(kt_presolver *p, kt_index row)
{
    const kt_dynamic *matrix = &p->matrix;
    const kt_entry *pair = kt_entries_of(matrix, row);
    int chosen = kt_length_of(matrix, pair[1].variable) < kt_length_of(matrix, pair[0].variable);
    if (!is_stable(p, pair[chosen], pair[1 - chosen])) chosen = 1 - chosen;
    const kt_entry eliminated = pair[chosen];
    const kt_entry kept = pair[1 - chosen];
    if (!is_stable(p, eliminated, kept) || !can_afford(p, row, eliminated.variable)) return;
    substitute(p, row, eliminated.variable, eliminated.value);
    kt_merge_row(p, row, kept.variable, kept.value);
}

/* ---- Implied free columns ---- */

typedef struct row_summary {
    kt_activity activity;
    double largest; /* of its absolute entries */
} row_summary;

/* It is kept apart from the summary, which most visits to a row then need not read. */
typedef struct row_state {
    bool is_measured : 1; /* and not changed since */
    bool has_changed : 1;
    bool lower_implies : 1; /* whether the row's lower bound can imply a bound on any column */
    bool upper_implies : 1;
} row_state;

/* The rows are counted from 0. */
typedef struct sweep {
    kt_presolver *p;
    row_summary *summary;
    row_state *state;
    bool *is_pending; /* by column: it may have a pivot, or one of its rows has changed */
} sweep;

static void measure(const sweep *s, kt_index row)
{
    const kt_presolver *p = s->p;
    const kt_activity activity = kt_activity_of(&p->matrix, row, p->bounds, 2, 2);
    s->summary[row - p->columns] = (row_summary){activity, largest_entry(&p->matrix, row)};
    row_state *state = &s->state[row - p->columns];
    state->is_measured = true;
    state->lower_implies = isfinite(p->bounds[row].lower) && activity.max.infinite <= 1;
    state->upper_implies = isfinite(p->bounds[row].upper) && activity.min.infinite <= 1;
}

/* The row's summary, made anew if need be; NULL for a long row that has changed. */
KT_INLINE const row_summary *measured(const sweep *s, kt_index row)
{
    const row_state state = s->state[row - s->p->columns];
    if (!state.is_measured) {
        if (state.has_changed && kt_length_of(&s->p->matrix, row) > SHORT_ROW) return NULL;
        measure(s, row);
    }
    return &s->summary[row - s->p->columns];
}

/* Whether the measured row of an entry can imply any of the column's bounds that are finite. */
static bool may_imply(const sweep *s, const kt_entry *entry, kt_interval bounds)
{
    const row_state state = s->state[entry->variable - s->p->columns];
    const bool implies[] = {state.upper_implies, state.lower_implies};
    return (implies[entry->value > 0] && isfinite(bounds.lower)) ||
           (implies[!(entry->value > 0)] && isfinite(bounds.upper));
}

/* The bounds on a column that the row of one of its entries implies. */
static kt_interval implied_by(const sweep *s, kt_index column, const kt_entry *entry,
                              const row_summary *summary)
{
    const kt_presolver *p = s->p;
    const kt_index row = entry->variable;
    const kt_activity others =
        kt_activity_without(summary->activity, entry->value, p->bounds[column]);
    const kt_interval range =
        kt_activity_range(others, p->bound_magnitude[row], KT_PRESOLVE_ROUNDING);
    return kt_implied_range(p->bounds[row], range, entry->value);
}

/* A column's bounds, with those that its rows imply made infinite. */
static kt_interval needed_bounds(const sweep *s, kt_index column)
{
    kt_interval needed = s->p->bounds[column];
    KT_FOR_ENTRIES (entry, &s->p->matrix, column) {
        if (kt_is_free(needed)) break;
        const row_summary *summary = measured(s, entry->variable);
        if (!summary || !may_imply(s, entry, needed)) continue;
        const kt_interval implied = implied_by(s, column, entry, summary);
        if (implied.lower >= needed.lower) needed.lower = -INFINITY;
        if (implied.upper <= needed.upper) needed.upper = INFINITY;
    }
    return needed;
}

static double fill_of(const kt_dynamic *matrix, kt_index row, kt_index column)
{
    const double across = kt_length_of(matrix, row) - 1;
    const double down = kt_length_of(matrix, column) - 1;
    return across * down - (across + down + 1);
}

/* The best pivot row so far for substituting a column. */
typedef struct choice {
    kt_index column;
    double largest; /* of its entries */
    kt_entry pivot; /* its variable is -1 until there is one */
    double bound;   /* the value at which the row is held */
    double fill;
} choice;

static void consider(const sweep *s, const kt_entry *entry, double bound, choice *best)
{
    const double fill = fill_of(&s->p->matrix, entry->variable, best->column);
    const row_summary *row = fill < best->fill ? measured(s, entry->variable) : NULL;
    const double pivot = fabs(entry->value);
    if (!row || pivot < PIVOT_THRESHOLD * fmin(row->largest, best->largest) ||
        error_growth(s->p, best->column) * row->largest > MAX_ERROR_GROWTH * pivot)
        return;
    *best = (choice){best->column, best->largest, *entry, bound, fill};
}

/* If moving a column one way does not worsen the objective, and only one row locks it, that row is
 * active at some optimum. So it can serve as an equality. */
static void consider_sole_lock(const sweep *s, double direction, choice *best)
{
    const kt_presolver *p = s->p;
    if (direction * p->cost[best->column] > 0) return;
    const kt_locks locks = kt_locks_of(p, best->column, direction);
    if (locks.count != 1) return;
    const kt_interval bounds = p->bounds[locks.only->variable];
    const double bound = direction * locks.only->value > 0 ? bounds.upper : bounds.lower;
    if (kt_is_modest(bound)) consider(s, locks.only, bound, best);
}

static choice choose_row(const sweep *s, kt_index column, kt_interval needed)
{
    const kt_presolver *p = s->p;
    choice best = {column, largest_entry(&p->matrix, column), {.variable = -1}, 0, MAX_FILL + 1};
    KT_FOR_ENTRIES (entry, &p->matrix, column) {
        const kt_interval bounds = p->bounds[entry->variable];
        if (kt_is_point(bounds) && kt_is_free(needed)) consider(s, entry, bounds.lower, &best);
    }
    if (isinf(needed.lower)) consider_sole_lock(s, -1, &best);
    if (isinf(needed.upper)) consider_sole_lock(s, 1, &best);
    return best;
}

/* A column of one or two entries adds no fill with any row. */
static bool has_row_with_little_fill(const kt_dynamic *matrix, kt_index column)
{
    if (kt_length_of(matrix, column) <= 2) return kt_length_of(matrix, column) > 0;
    KT_FOR_ENTRIES (entry, matrix, column)
        if (fill_of(matrix, entry->variable, column) <= MAX_FILL) return true;
    return false;
}

/* If the column is not implied free, the row stays to carry its bounds. That pays only for a
 * singleton column. Once the column's rows are measured, this changes nothing. */
static choice find_pivot(const sweep *s, kt_index column, kt_interval *needed)
{
    const choice none = {.pivot.variable = -1};
    if (!has_row_with_little_fill(&s->p->matrix, column)) return none;
    *needed = needed_bounds(s, column);
    if (!kt_is_free(*needed) && kt_length_of(&s->p->matrix, column) > 1) return none;
    return choose_row(s, column, *needed);
}

/* A column that later enters the row comes from a pivot row, and so is pending too. */
static void note_change(const sweep *s, kt_index row)
{
    row_state *state = &s->state[row - s->p->columns];
    if (!state->has_changed)
        KT_FOR_ENTRIES (entry, &s->p->matrix, row) s->is_pending[entry->variable] = true;
    *state = (row_state){.has_changed = true};
}

static void try_column(const sweep *s, kt_index column)
{
    kt_presolver *p = s->p;
    kt_interval needed;
    const choice best = find_pivot(s, column, &needed);
    const kt_index row = best.pivot.variable;
    if (row < 0 || !can_afford(p, row, column)) return;
    KT_FOR_ENTRIES (entry, &p->matrix, column) note_change(s, entry->variable);
    p->bounds[column] = needed;
    p->bounds[row] = (kt_interval){best.bound, best.bound};
    substitute(p, row, column, best.pivot.value);
    if (kt_is_free(needed)) kt_drop_row(p, row);
}

static bool has_pending_column(const sweep *s, kt_index row)
{
    KT_FOR_ENTRIES (entry, &s->p->matrix, row)
        if (s->is_pending[entry->variable]) return true;
    return false;
}

/* All threads look for the columns that have a pivot before any is substituted. */
static void find_pending(const sweep *s)
{
    const kt_presolver *p = s->p;
    const kt_slice columns = kt_all_columns(p);
    const kt_slice rows = kt_all_rows(p);
    bool has_any = false;
    KT_FOR_POLLED (j, columns, p->poller, reduction(| : has_any))
        has_any |= s->is_pending[j] = has_row_with_little_fill(&p->matrix, j);
    if (!has_any) return;
    KT_PREFAULT(p->poller, s->summary, p->variables - p->columns);
    KT_FOR_POLLED (i, rows, p->poller)
        if (has_pending_column(s, i)) measure(s, i);
    KT_FOR_POLLED (j, columns, p->poller) {
        kt_interval needed;
        s->is_pending[j] = s->is_pending[j] && find_pivot(s, j, &needed).pivot.variable >= 0;
    }
}

/* Short columns go first, since they cost the least fill. */
void kt_substitute_implied_free(kt_presolver *p)
{
    static const kt_index longest[] = {0, 1, 2, INT32_MAX};
    kt_pool scratch = {0};
    const sweep s = {p, KT_NEW(&scratch, row_summary, p->variables - p->columns),
                     KT_NEW(&scratch, row_state, p->variables - p->columns),
                     KT_NEW(&scratch, bool, p->columns)};
    p->pool.failed |= scratch.failed;
    if (!scratch.failed) find_pending(&s);
    for (int turn = 1; turn < KT_LENGTH(longest) && !scratch.failed; turn++) {
        for (kt_index j = 0; j < p->columns; j++) {
            if (!s.is_pending[j]) continue;
            const kt_index length = kt_length_of(&p->matrix, j);
            if (length > longest[turn - 1] && length <= longest[turn] && kt_may_visit(p, j))
                try_column(&s, j);
        }
    }
    kt_pool_free(&scratch);
}
