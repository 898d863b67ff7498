/* The iterates of a solve, thinned as they come so that any number of them fit. */
#ifndef KT_CLI_REPORT_HISTORY_H
#define KT_CLI_REPORT_HISTORY_H

#include "cli/cli.h"

enum { MOST_POINTS = 256, MOST_STAGES = 6, METHOD_SIZE = 16 };

typedef enum series { PRIMAL_RESIDUAL, DUAL_RESIDUAL, GAP, MU, KAPPA_OVER_TAU, SERIES } series;

typedef struct iterate {
    int iteration;
    int run; /* how often the stage's method had started afresh by then */
    double value[SERIES];
} iterate;

/* What one method did before another took over. The points are those of every stride-th record,
 * and then that of the latest. */
typedef struct stage {
    char method[METHOD_SIZE];
    kt_count records;
    kt_count stride;
    int count;
    iterate points[MOST_POINTS];
    iterate last; /* but not the start of a later run, which may end without a step */
} stage;

/* All zeros is an empty history. It keeps the first stages, and the last. */
typedef struct history {
    int count;
    int omitted; /* the stages before the last that found no room */
    stage stages[MOST_STAGES];
} history;

void add_iterate(history *h, const kt_progress *progress);

bool is_stage_of(const stage *s, const char *method);

#endif
