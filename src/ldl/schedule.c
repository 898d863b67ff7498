/* Small subtrees need nothing from outside, so they come first, the largest leading. The panels
 * above them follow one by one. Those overlap too: a panel can take most of its updates while the
 * one before it is still at work. */
#include "ldl/schedule.h"

#include "base/parallel.h"

#include <math.h>
#include <stdlib.h>

/* Work is counted in scattered updates of one entry. */
static const double FLOPS_PER_STEP = 16;
static const double STEPS_PER_UPDATE = 10;
static const double WAITING_PENALTY = 4; /* beside a plain loop, a tree needs more work to pay */
static const double TASKS_PER_THREAD = 16;
static const double MAX_TASK_STEPS = 1e8; /* a stop is noticed between tasks */

static double panel_work(const kt_ldl *ldl, kt_index p)
{
    const kt_panel *panel = &ldl->panels[p];
    double work = (double)panel->height * panel->width * (1 + panel->width / FLOPS_PER_STEP);
    for (kt_count u = ldl->update_start[p]; u < ldl->update_start[p + 1]; u++) {
        const kt_update *update = &ldl->updates[u];
        const kt_panel *source = &ldl->panels[update->source];
        const double entries = (double)(source->height - update->offset) * update->columns;
        work += STEPS_PER_UPDATE + entries * (1 + 2 * source->width / FLOPS_PER_STEP);
    }
    return work;
}

static kt_index parent_of(const kt_ldl *ldl, const kt_index *panel_of, kt_index p)
{
    const kt_panel *panel = &ldl->panels[p];
    return panel->height > panel->width ? panel_of[panel->rows[panel->width]] : KT_NO_PIVOT;
}

/* Returns the work of the whole forest. */
static double weigh_subtrees(const kt_ldl *ldl, const kt_index *panel_of, double *subtree)
{
    double total = 0;
    for (kt_index p = 0; p < ldl->panel_count; p++) {
        const kt_index parent = parent_of(ldl, panel_of, p);
        subtree[p] += panel_work(ldl, p);
        *(parent == KT_NO_PIVOT ? &total : &subtree[parent]) += subtree[p];
    }
    return total;
}

static int larger_first(const void *left, const void *right)
{
    const kt_task *a = left;
    const kt_task *b = right;
    if (a->work != b->work) return a->work > b->work ? -1 : 1;
    return a->begin < b->begin ? -1 : 1;
}

/* Neighbouring subtrees share a task while it stays within the limit. */
static void add_subtrees(kt_ldl *ldl, const kt_index *panel_of, const double *subtree, double limit)
{
    kt_index begin = 0;
    for (kt_index p = 0; p < ldl->panel_count; p++) {
        const kt_index parent = parent_of(ldl, panel_of, p);
        if (subtree[p] <= limit) {
            if (parent != KT_NO_PIVOT && subtree[parent] <= limit) continue;
            kt_task *last = ldl->task_count ? &ldl->tasks[ldl->task_count - 1] : NULL;
            if (last && last->end == begin && last->work + subtree[p] <= limit)
                *last = (kt_task){last->begin, p + 1, last->work + subtree[p]};
            else
                ldl->tasks[ldl->task_count++] = (kt_task){begin, p + 1, subtree[p]};
        }
        begin = p + 1;
    }
    qsort(ldl->tasks, (size_t)ldl->task_count, sizeof *ldl->tasks, larger_first);
}

void kt_ldl_schedule(kt_ldl *ldl, const kt_index *panel_of)
{
    kt_pool scratch = {0};
    double *subtree = KT_NEW(&scratch, double, ldl->panel_count);
    ldl->tasks = KT_NEW(&ldl->pool, kt_task, ldl->panel_count);
    ldl->pool.failed |= scratch.failed;
    if (!ldl->pool.failed) {
        const double total = weigh_subtrees(ldl, panel_of, subtree);
        ldl->threads = kt_team_size(ldl->threads, total / WAITING_PENALTY);
        const double share = ldl->threads > 1 ? total / (TASKS_PER_THREAD * ldl->threads) : total;
        const double limit = fmin(share, MAX_TASK_STEPS);
        add_subtrees(ldl, panel_of, subtree, limit);
        for (kt_index p = 0; p < ldl->panel_count; p++)
            if (subtree[p] > limit) ldl->tasks[ldl->task_count++] = (kt_task){p, p + 1, 0};
    }
    kt_pool_free(&scratch);
}
