/* The engine's state, which its parts share. */
#ifndef KT_PDHG_STATE_H
#define KT_PDHG_STATE_H

#include "base/progress.h"
#include "engine/backup.h"
#include "pdhg/rate.h"
#include "pdhg/restart.h"
#include "pdhg/working_set.h"

/* The latest candidate of one kind that the checker refused. */
typedef struct kt_refusal {
    bool exists;
    double error;
    double work;
} kt_refusal;

typedef enum kt_polishing {
    KT_NO_POLISH,
    KT_POLISH_RAY,
    KT_POLISH_DUALS,
    KT_POLISH_PAIR
} kt_polishing;

/* The polishing that is under way, if any. */
typedef struct kt_polisher {
    kt_polishing what;
    double work;    /* when it began */
    kt_extent half; /* that is to become feasible, while the other starts at 0 */
    double least;   /* of that half's worst residuals */
    /* The whole problem's, with no costs, or with every finite bound 0, or both. */
    kt_halpern halpern;
    kt_restarts restarts;
} kt_polisher;

/* What serves any number of runs. */
typedef struct kt_pdhg_workspace {
    kt_context *context;
    kt_halpern whole;
    double *zeros;
    double *saved; /* these two are for polishing */
    double *polished;
    double *host; /* room for a candidate */
    kt_backup backup;
} kt_pdhg_workspace;

/* One run. Work is counted in iterations on the whole problem. */
typedef struct kt_pdhg {
    const kt_run *run;
    const kt_pdhg_workspace *space;
    kt_context *context;
    kt_halpern *whole;
    bool is_empty; /* no rank has a variable */
    kt_working_set set;
    kt_restarts restarts; /* of the working set, if there is one */
    kt_rate rate;
    kt_backup backup; /* in the workspace's room */
    kt_polisher polisher;
    kt_status noted_limit; /* when the state was saved for it */

    double iterations;
    double work;
    double work_at_whole; /* when the whole problem was last measured */
    double work_at_rays;
    double work_at_polish;
    double work_at_ray_polish;

    kt_refusal refusal[KT_IMPROVING_RAY + 1]; /* by certificate */
    bool has_feasible_duals;                  /* it has seen some, so there is no improving ray */
    bool holds_ray;                           /* a refused one, in the polished vector */
    kt_certificate held_ray;
    kt_status suspected;
    bool is_accepted;

    kt_heartbeat heartbeat;
    double line_iteration; /* of the log's latest line */
    double line_seconds;
} kt_pdhg;

/* The iterations that the limit leaves. */
static inline double kt_iterations_left(const kt_pdhg *pdhg)
{
    const int limit = pdhg->run->options->iteration_limit;
    return limit == KT_AUTO_ITERATION_LIMIT ? INFINITY : limit - pdhg->run->statistics->iterations;
}

/* The status for a limit that has been reached, or KT_UNSOLVED. */
static inline kt_status kt_present_limit(const kt_pdhg *pdhg)
{
    const kt_status reason = kt_stop_reason(pdhg->context);
    if (reason != KT_UNSOLVED) return reason;
    return kt_iterations_left(pdhg) <= 0 ? KT_ITERATION_LIMIT : KT_UNSOLVED;
}

/* The limit that ends the run. With a saver it counts only once the state is saved, so that all up
 * to there goes as in a run with no limit. */
static inline kt_status kt_pdhg_limit(const kt_pdhg *pdhg)
{
    return pdhg->run->saver.save ? pdhg->noted_limit : kt_present_limit(pdhg);
}

#endif
