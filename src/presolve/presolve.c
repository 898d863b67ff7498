#include "presolve/presolve.h"

#include "presolve/rules.h"

/* Each round takes linear time, so the next runs only if it removed more than this fraction. */
static const double MIN_REDUCTION = 0.02;
enum { MAX_ROUNDS = 20 };

/* The matrix is compacted once its entries fill less than this share of their array. */
static const double SPARSEST_ARRAY = 0.4;

/* The most that a fold may keep of the variables. The less, the sooner a vain search ends. */
static const double FIRST_FOLD_KEEPS = 0.2;
static const double LAST_FOLD_KEEPS = 0.8;

static bool is_vacuous(const kt_presolver *p, kt_index row)
{
    const kt_interval bounds = p->bounds[row];
    if (p->keeps_bounds && !kt_is_point(bounds)) return kt_is_free(bounds);
    return kt_is_free(bounds) || (kt_row_length(p, row) == 0 && kt_clamp(0, bounds) == 0);
}

static bool must_go(const kt_presolver *p, kt_index k)
{
    return !p->state[k].removed && (k < p->columns ? kt_is_point(p->bounds[k]) : is_vacuous(p, k));
}

void kt_presolve_least(kt_presolver *p)
{
    const kt_slice all = kt_slice_of(0, p->variables, 0);
    kt_index first = p->variables;
    KT_FOR_POLLED (k, all, p->poller, reduction(min : first))
        if (k < first && must_go(p, k)) first = k;
    for (kt_index k = first; k < p->variables && !kt_presolver_failed(p); k++) {
        if (!must_go(p, k)) continue;
        if (!kt_poll(p->poller, kt_length_of(&p->matrix, k))) return;
        if (k < p->columns)
            kt_fix_column(p, k, p->bounds[k].lower);
        else
            kt_drop_row(p, k);
    }
}

/* Visits the variables that have changed, and follows each chain of consequences to its end. */
static void drain_queue(kt_presolver *p)
{
    kt_enqueue_deferred(p);
    while (!kt_presolver_halted(p)) {
        const kt_index k = kt_dequeue(p);
        if (k < 0 || !kt_may_visit(p, k)) return;
        (k < p->columns ? kt_reduce_column : kt_reduce_row)(p, k);
    }
}

/* An idle variable keeps its place in the queue, in case a change reaches it before its turn. */
static void enqueue_all(kt_presolver *p)
{
    const kt_slice columns = kt_all_columns(p);
    const kt_slice rows = kt_all_rows(p);
    kt_index idle = 0;
    KT_FOR_POLLED (j, columns, p->poller, reduction(+ : idle))
        idle += p->state[j].is_idle = p->state[j].removed || !kt_may_reduce_column(p, j);
    KT_FOR_POLLED (i, rows, p->poller, reduction(+ : idle))
        idle += p->state[i].is_idle = p->state[i].removed || !kt_may_reduce_row(p, i);
    p->has_idle = true;
    for (kt_index k = 0; idle < p->variables && k < p->variables; k++) kt_enqueue(p, k);
}

static void sweep(kt_presolver *p, void (*reduce)(kt_presolver *), const char *task)
{
    if (kt_presolver_halted(p) || !kt_begin_task(p->poller, task)) return;
    reduce(p);
    drain_queue(p);
    /* The next sweep's work space then takes the place of the gaps. */
    if (!kt_presolver_halted(p) &&
        2 * (double)p->matrix.count < SPARSEST_ARRAY * (double)p->matrix.used)
        kt_dynamic_compact(&p->matrix);
}

static void reduce_in_rounds(kt_presolver *p)
{
    sweep(p, enqueue_all, "looks at each row and column");
    for (int round = 0; round < MAX_ROUNDS; round++) {
        const kt_index before = p->variables_left;
        sweep(p, kt_reduce_by_dominance, "looks for dominated columns");
        sweep(p, kt_reduce_duplicates, "looks for duplicate rows and columns");
        sweep(p, kt_substitute_implied_free, "looks for implied free columns");
        if (before - p->variables_left <= MIN_REDUCTION * before) break;
    }
}

/* A reduction that chooses among equals can spoil a symmetry, and one that fixes columns can lay
 * one bare. So the search is made both before and after them. */
void kt_presolve_fully(kt_presolver *p, bool may_fold)
{
    if (may_fold) kt_fold_symmetry(p, FIRST_FOLD_KEEPS);
    reduce_in_rounds(p);
    const kt_index unfolded = p->variables_left;
    if (may_fold) kt_fold_symmetry(p, LAST_FOLD_KEEPS);
    if (p->variables_left < unfolded) reduce_in_rounds(p);
    sweep(p, kt_drop_dependent_equalities, "looks for dependent equations");
    kt_presolve_least(p);
}
