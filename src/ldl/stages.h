/* The parallel schedule of the triangular solves.
 *
 * A stage is a set of subtrees, less what earlier stages took, and is cut into independent parts.
 * The supernodes above the last stage are the top of the tree, where threads share each large one.
 *
 * In the forward solve, several parts would add to the same entries above them. So each has private
 * copies past the end of x, which are summed in a fixed order. None of this depends on the
 * threads. */
#ifndef KT_LDL_STAGES_H
#define KT_LDL_STAGES_H

#include "base/pool.h"

enum {
    KT_STAGES = 3,
    KT_SHARED_ENTRIES = 16384 /* below the triangle, for threads to share a supernode */
};

typedef struct kt_part {
    kt_index begin; /* in kt_stages.supernodes */
    kt_index end;
    kt_index first_copy;
    kt_index end_copy;
} kt_part;

typedef struct kt_stages {
    kt_index *supernodes; /* by stage, then those of the top */
    kt_part *parts;
    kt_index first_part[KT_STAGES + 1];
    kt_part top;
    kt_index *copied; /* by copy: its pivot */
    kt_index first_copy[KT_STAGES + 1];
    double work;
} kt_stages;

struct kt_ldl;

/* Fills ldl->stages. supernode_of is by pivot. Check ldl->pool.failed. */
void kt_ldl_stage(struct kt_ldl *ldl, const kt_index *supernode_of);

#endif
