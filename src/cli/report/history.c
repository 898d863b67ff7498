#include "cli/report/history.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

bool is_stage_of(const stage *s, const char *method)
{
    return strcmp(s->method, method) == 0;
}

static stage *stage_for(history *h, const char *method)
{
    if (h->count > 0 && is_stage_of(&h->stages[h->count - 1], method))
        return &h->stages[h->count - 1];
    if (h->count < MOST_STAGES)
        h->count++;
    else
        h->omitted++;
    stage *s = &h->stages[h->count - 1];
    *s = (stage){.stride = 1};
    SET_TEXT(s->method, "%s", method);
    return s;
}

/* A number repeats where a new run starts. The simplex repeats one as each phase begins, too. */
static int run_of(const stage *s, int iteration)
{
    if (s->count == 0) return 0;
    const iterate *latest = &s->points[s->count - 1];
    return latest->run + (iteration == latest->iteration && !is_stage_of(s, "simplex"));
}

static void make_room(stage *s)
{
    if (s->count > 0 && (s->records - 1) % s->stride != 0) s->count--;
    if (s->count < MOST_POINTS) return;
    s->count /= 2;
    s->stride *= 2;
    for (ptrdiff_t k = 1; k < s->count; k++) s->points[k] = s->points[2 * k];
}

void add_iterate(history *h, const kt_progress *progress)
{
    stage *s = stage_for(h, progress->method);
    const double primal = progress->primal_objective;
    const iterate point = {progress->iteration,
                           run_of(s, progress->iteration),
                           {[PRIMAL_RESIDUAL] = progress->primal_residual,
                            [DUAL_RESIDUAL] = progress->dual_residual,
                            [GAP] = fabs(primal - progress->dual_objective) / (1 + fabs(primal)),
                            [MU] = progress->mu,
                            [KAPPA_OVER_TAU] = progress->kappa / progress->tau}};
    if (s->count == 0 || point.run == s->points[s->count - 1].run) s->last = point;
    make_room(s);
    s->points[s->count++] = point;
    s->records++;
}
