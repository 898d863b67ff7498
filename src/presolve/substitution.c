/* Takes a column and an equality out together, where that is stable and adds little fill. */
#include "presolve/activity.h"
#include "presolve/reductions.h"

/* A pivot must be this share of the largest entry in its row, or in its column. */
static const double PIVOT_THRESHOLD = 0.01;

/* The entries that a substitution may add, beyond those that it removes. */
static const double MAX_FILL = 10;

/* A sweep measures a changed row again only if it is this short, which keeps the sweep linear. */
enum { SHORT_ROW = 100 };

static bool is_stable_in(const kt_dynamic *matrix, kt_index node, double pivot)
{
    KT_FOR_ENTRIES (entry, matrix, node)
        if (fabs(pivot) < PIVOT_THRESHOLD * fabs(entry->value)) return false;
    return true;
}

static bool is_stable(const kt_dynamic *matrix, kt_index row, kt_index column, double pivot)
{
    return is_stable_in(matrix, column, pivot) || is_stable_in(matrix, row, pivot);
}

static bool can_afford(kt_presolver *p, kt_index row, kt_index column)
{
    if (p->work_left < 0) return false;
    p->work_left -= kt_elimination_work(&p->matrix, row, column) + kt_length_of(&p->matrix, row);
    return true;
}

/* ---- Doubletons: the row that is left folds the column's bounds into the other's ---- */

void kt_substitute_doubleton(kt_presolver *p, kt_index row)
{
    const kt_dynamic *matrix = &p->matrix;
    const kt_entry *pair = kt_entries_of(matrix, row);
    int chosen = kt_length_of(matrix, pair[1].node) < kt_length_of(matrix, pair[0].node);
    if (!is_stable_in(matrix, row, pair[chosen].value)) chosen = 1 - chosen;
    if (!can_afford(p, row, pair[chosen].node)) return;
    const kt_entry other = pair[1 - chosen];
    kt_substitute(p, row, pair[chosen].node);
    kt_fold_row(p, row, other.node, other.value);
}

/* ---- Implied free columns ---- */

typedef struct known_activity {
    kt_activity activity;
    enum { UNMEASURED, MEASURED, CHANGED } state;
} known_activity;

typedef struct sweep {
    kt_presolver *p;
    known_activity *known; /* by row, from 0 */
} sweep;

/* What one row implies for the column of one of its entries. */
static kt_interval implied_by(const sweep *s, kt_index column, const kt_entry *entry)
{
    const kt_presolver *p = s->p;
    const kt_index row = entry->node;
    known_activity *known = &s->known[row - p->columns];
    if (known->state == CHANGED && kt_length_of(&p->matrix, row) > SHORT_ROW)
        return (kt_interval){-INFINITY, INFINITY};
    if (known->state != MEASURED)
        *known = (known_activity){kt_activity_of(&p->matrix, row, p->limits), MEASURED};
    kt_activity others = known->activity;
    kt_add_terms(&others, entry->value, p->limits[column], -1);
    const kt_interval reach = kt_reach(others, p->limit_terms[row], KT_PRESOLVE_ROUNDING);
    return kt_implied_range(p->limits[row], reach, entry->value);
}

/* A column's bounds, less those that its rows imply. */
static kt_interval needed_bounds(const sweep *s, kt_index column)
{
    kt_interval needed = s->p->limits[column];
    KT_FOR_ENTRIES (entry, &s->p->matrix, column) {
        if (kt_is_free(needed)) break;
        const kt_interval implied = implied_by(s, column, entry);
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

/* A row to substitute by, and the limit that it is held at. */
typedef struct choice {
    kt_index row;
    double limit;
    double fill;
} choice;

static void consider(const kt_presolver *p, kt_index column, const kt_entry *entry, double limit,
                     choice *best)
{
    const double fill = fill_of(&p->matrix, entry->node, column);
    if (fill < best->fill && is_stable(&p->matrix, entry->node, column, entry->value))
        *best = (choice){entry->node, limit, fill};
}

/* A column that loses nothing by moving one way, and needs no bound there, runs into a limit of the
 * one row that stops it. So that row serves as well as an equality. */
static void consider_sole_lock(const kt_presolver *p, kt_index column, double way, choice *best)
{
    if (way * p->cost[column] > 0) return;
    const kt_locks locks = kt_locks_of(p, column, way);
    if (locks.count != 1) return;
    const kt_interval limits = p->limits[locks.last->node];
    const double limit = way * locks.last->value > 0 ? limits.upper : limits.lower;
    if (fabs(limit) < KT_HUGE_BOUND) consider(p, column, locks.last, limit, best);
}

static choice choose_row(const kt_presolver *p, kt_index column, kt_interval needed)
{
    choice best = {.row = -1, .fill = MAX_FILL + 1};
    KT_FOR_ENTRIES (entry, &p->matrix, column) {
        const kt_interval limits = p->limits[entry->node];
        if (kt_is_point(limits) && kt_is_free(needed))
            consider(p, column, entry, limits.lower, &best);
    }
    if (isinf(needed.lower)) consider_sole_lock(p, column, -1, &best);
    if (isinf(needed.upper)) consider_sole_lock(p, column, 1, &best);
    return best;
}

/* A bound that is still needed stays behind as the row, which pays only for a singleton. */
static void try_column(const sweep *s, kt_index column)
{
    kt_presolver *p = s->p;
    const kt_interval needed = needed_bounds(s, column);
    if (!kt_is_free(needed) && kt_length_of(&p->matrix, column) > 1) return;
    const choice best = choose_row(p, column, needed);
    if (best.row < 0 || !can_afford(p, best.row, column)) return;
    KT_FOR_ENTRIES (entry, &p->matrix, column) s->known[entry->node - p->columns].state = CHANGED;
    p->limits[column] = needed;
    p->limits[best.row] = (kt_interval){best.limit, best.limit};
    kt_substitute(p, best.row, column);
    if (kt_is_free(needed)) kt_drop_row(p, best.row);
}

/* Short columns go first, since they cost the least fill. */
void kt_substitute_free_columns(kt_presolver *p)
{
    static const kt_index longest[] = {0, 1, 2, INT32_MAX};
    kt_pool scratch = {0};
    const sweep s = {p, KT_NEW(&scratch, known_activity, p->nodes - p->columns)};
    p->pool.failed |= scratch.failed;
    for (int turn = 1; turn < KT_LENGTH(longest); turn++) {
        for (kt_index j = 0; j < p->columns && !kt_presolver_halted(p); j++) {
            const kt_index length = kt_length_of(&p->matrix, j);
            if (length > longest[turn - 1] && length <= longest[turn]) try_column(&s, j);
        }
    }
    kt_pool_free(&scratch);
}
