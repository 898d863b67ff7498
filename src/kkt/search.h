/* The planner's search: which forms and orderings it tries, and in what order. */
#ifndef KT_KKT_SEARCH_H
#define KT_KKT_SEARCH_H

#include "kkt/plan.h"

enum { KT_FORMS = 3 };

typedef struct kt_search {
    const kt_problem *problem;
    kt_context *context;
    kt_heartbeat *heartbeat;
    kt_kkt_settings settings;
    bool definite;
    double max_seconds; /* above this by a greedy ordering, no ordering will be cheap enough */
    double max_entries; /* of L, likewise: above this, no ordering will fit */
    double abandoned_entries; /* the least that an abandoned ordering was known to give L */
    double guessed_clique;    /* by the screen or an abandoned ordering, or 0 */
    bool is_given_up;
    kt_plan plans[KT_FORMS];                       /* the most promising first */
    double sampled_entries[KT_FORM_AUGMENTED + 1]; /* by form: of its graph */
    bool is_tried[KT_FORMS];
    bool is_dissected[KT_FORMS];
    int count;
    kt_plan *best;
} kt_search;

/* Makes a plan with only a split for each form that the settings allow. Free them even after an
 * error. */
kt_error kt_list_forms(kt_search *s);

/* Lists the forms, and makes the trials that could repay their time. The best plan has no tree if
 * no ordering was finished. */
kt_error kt_find_best_plan(kt_search *s);

static inline bool kt_could_be_cheap(const kt_search *s)
{
    return s->best->seconds <= s->max_seconds;
}

#endif
