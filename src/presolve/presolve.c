#include "presolve/presolve.h"

#include "presolve/rules.h"

/* Each round takes linear time, so the next runs only if it removed more than this fraction. */
static const double MIN_REDUCTION = 0.02;
enum { MAX_ROUNDS = 20 };

static bool is_vacuous(const kt_presolver *p, kt_index row)
{
    const kt_interval bounds = p->bounds[row];
    if (p->keeps_bounds && !kt_is_point(bounds)) return kt_is_free(bounds);
    return kt_is_free(bounds) || (kt_length_of(&p->matrix, row) == 0 && kt_clamp(0, bounds) == 0);
}

void kt_presolve_least(kt_presolver *p)
{
    for (kt_index k = 0; k < p->variables && !kt_presolver_failed(p); k++) {
        if (!kt_poll(p->poller, kt_length_of(&p->matrix, k))) return;
        if (p->state[k].removed) continue;
        if (k < p->columns && kt_is_point(p->bounds[k])) kt_fix_column(p, k, p->bounds[k].lower);
        if (k >= p->columns && is_vacuous(p, k)) kt_drop_row(p, k);
    }
}

/* Visits the variables that have changed, and follows each chain of consequences to its end. */
static void drain_queue(kt_presolver *p)
{
    for (kt_index k = 0; k < p->variables; k++)
        if (p->state[k].changes > 0) kt_enqueue(p, k);
    while (!kt_presolver_halted(p)) {
        const kt_index k = kt_dequeue(p);
        if (k < 0 || !kt_may_visit(p, k)) return;
        (k < p->columns ? kt_reduce_column : kt_reduce_row)(p, k);
    }
}

static void enqueue_all(kt_presolver *p)
{
    for (kt_index k = 0; k < p->variables; k++) kt_enqueue(p, k);
}

static void sweep(kt_presolver *p, void (*reduce)(kt_presolver *), const char *task)
{
    if (kt_presolver_halted(p) || !kt_begin_task(p->poller, task)) return;
    reduce(p);
    drain_queue(p);
}

void kt_presolve_fully(kt_presolver *p)
{
    sweep(p, enqueue_all, "looks at each row and column");
    for (int round = 0; round < MAX_ROUNDS; round++) {
        const kt_index before = p->variables_left;
        sweep(p, kt_reduce_by_dominance, "looks for dominated columns");
        sweep(p, kt_reduce_duplicates, "looks for duplicate rows and columns");
        sweep(p, kt_substitute_implied_free, "looks for implied free columns");
        if (before - p->variables_left <= MIN_REDUCTION * before) break;
    }
    sweep(p, kt_drop_dependent_equalities, "looks for dependent equations");
    kt_presolve_least(p);
}
