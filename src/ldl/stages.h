/* Shares out the triangular solves.
 *
 * A stage is a set of subtrees, less what earlier stages took, and its parts need nothing from each
 * other. The panels above the last stage are the crown, where threads share each large panel.
 *
 * Going forward, parts would all add to the same entries above them. So each has copies of its own,
 * past the end of x, which are summed in a fixed order. None of this depends on the threads. */
#ifndef KT_LDL_STAGES_H
#define KT_LDL_STAGES_H

#include "base/pool.h"

enum {
    KT_STAGES = 3,
    KT_SHARED_PANEL = 16384 /* entries below its pivots */
};

typedef struct kt_part {
    kt_index begin; /* in the list of panels */
    kt_index end;
} kt_part;

typedef struct kt_stages {
    kt_index *panels; /* by stage, then those of the crown */
    kt_part *parts;
    kt_index first_part[KT_STAGES + 1];
    kt_part crown;
    kt_index *outlets; /* like the panels' rows, but naming a part's own copies */
    kt_index *copied;  /* by copy: its pivot */
    kt_index first_copy[KT_STAGES + 1];
    double work;
} kt_stages;

struct kt_ldl;

/* Fills ldl->stages. panel_of is by pivot. Check ldl->pool.failed. */
void kt_ldl_stage(struct kt_ldl *ldl, const kt_index *panel_of);

#endif
