/* The engine seam. An engine runs once on a presolved and scaled problem, and says why it ended. It
 * reports no status on its own word: it offers candidates to a checker, which postsolves them and
 * checks them on the user's model. Whether to run again, and how, is not its concern. */
#ifndef KT_ENGINE_ENGINE_H
#define KT_ENGINE_ENGINE_H

#include "check/check.h"
#include "device/backend.h"
#include "engine/state.h"

/* What a run is after. Any but the last may end at a ray instead. */
typedef enum kt_goal {
    KT_GOAL_OPTIMUM,
    KT_GOAL_PARTITION,      /* a strictly complementary optimum, with its partition */
    KT_GOAL_FEASIBLE_POINT, /* the problem has no costs */
    KT_GOAL_CENTRAL_POINT   /* at the option "mu" */
} kt_goal;

/* Arrays are by the problem's variable, in host memory. */
typedef struct kt_candidate {
    kt_certificate certificate;
    const double *point; /* tau times x, then tau times y, which is positive on an upper bound */
    double tau;          /* 1 for an engine that has none; a ray ignores it */
    const double *partition; /* unless NULL, a kt_partition_class for each variable */
} kt_candidate;

/* Of the candidates that it accepts, the last is the result. */
typedef struct kt_checker {
    bool (*accepts)(void *state, kt_candidate candidate);
    void *state;
} kt_checker;

typedef struct kt_run {
    const kt_options *options;
    kt_goal goal;
    const double *start;   /* unless NULL, a guess at a candidate's point, with tau = 1 */
    bool start_is_by_pdhg; /* whose points look nearer to an optimum than they are */
    bool follows_stall;    /* so the model is ill-conditioned, and small residuals mean less */
    bool has_successor;    /* the simplex will go on from its best point, so it need not persist */
    kt_checker checker;
    kt_statistics *statistics; /* of the whole solve; the engine adds its iterations and steps */
    double rival_work; /* unless 0, another engine would take as long as so many iterations */
    kt_saver saver;
    /* Unless NULL, a state that this engine saved on this problem, in place of the start. It lasts
     * until the saver is first called. */
    const kt_engine_state *resume;
} kt_run;

/* All zeros on entry. Its arrays are the engine's, and last until its next call. After an error
 * only `best` may be set, to a backup. */
typedef struct kt_run_result {
    /* The limit that ended the run, if any. A status that needs a certificate is ignored here. */
    kt_status stop;
    const char *method;

    /* These may be left out, but guide the recovery from a stall. */
    kt_candidate best;   /* the point with the least error */
    kt_status suspected; /* KT_INFEASIBLE or KT_UNBOUNDED, by a ray that the checker refused */
    double work_needed;  /* to go on to the goal, in the units of rival_work */
} kt_run_result;

typedef struct kt_engine kt_engine;

typedef struct kt_engine_ops {
    /* Once in a solve: refuses options that contradict each other, and warns of those that have no
     * effect. May be NULL. */
    kt_error (*check_options)(const kt_options *, const kt_model *, kt_context *);

    /* Opens what it needs of the back end, and takes its host memory from the pool. Both outlive
     * the engine, which so has nothing to free. */
    kt_error (*setup)(kt_engine **, kt_backend *, const kt_options *, kt_pool *);

    /* Between runs the problem's numbers may change, but not its pattern. */
    kt_error (*run)(kt_engine *, const kt_run *, kt_run_result *);
} kt_engine_ops;

#endif
