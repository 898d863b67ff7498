#include "ldl/ldl.h"

#include <math.h>

/* The largest subtree of each stage, and the work at which a part ends, as fractions of all. */
static const double SUBTREE_FRACTION[KT_STAGES] = {1.0 / 64, 1.0 / 12, 1.0 / 2};
static const double PART_FRACTION = 1.0 / 128;

/* Work is counted in entries. */
static const double WORK_PER_SUPERNODE = 16;
static const double WORK_PER_ROW = 2;
static const double MIN_PART_WORK = 8192;

typedef struct staging {
    kt_ldl *ldl;
    const kt_index *supernode_of;
    double *subtree;   /* by supernode: the work of its subtree */
    int *stage;        /* by supernode; KT_STAGES for the top */
    kt_index *part_of; /* by supernode, from 1; 0 until it has one */
    kt_index *copy_of; /* by pivot: its latest copy, from 1 */
    kt_count capacity; /* for copies */
    kt_index copies;   /* so far */
    kt_index listed;   /* supernodes so far */
    kt_index part_count;
} staging;

static double solve_work(const kt_supernode *snode)
{
    return WORK_PER_SUPERNODE + snode->height * (WORK_PER_ROW + snode->width);
}

/* A supernode that threads can share is better off in the top than in a large part. */
static void choose_stages(const staging *s)
{
    const kt_ldl *ldl = s->ldl;
    const double work = ldl->stages.work;
    for (kt_index p = 0; p < ldl->supernode_count; p++) {
        int *stage = &s->stage[p];
        while (*stage < KT_STAGES && s->subtree[p] > SUBTREE_FRACTION[*stage] * work) ++*stage;
        const bool is_shared = *stage == KT_STAGES - 1 && kt_is_shared(&ldl->supernodes[p]);
        if (is_shared || work < 4 * MIN_PART_WORK) *stage = KT_STAGES;
        const kt_index parent = kt_parent_supernode(ldl, s->supernode_of, p);
        if (parent != KT_NO_PIVOT && s->stage[parent] < *stage) s->stage[parent] = *stage;
    }
}

static kt_index new_copy(staging *s, kt_index pivot)
{
    kt_ldl *ldl = s->ldl;
    if (s->copies == s->capacity) {
        s->capacity = kt_grown(s->capacity);
        KT_RESIZE(&ldl->pool, ldl->stages.copied, s->capacity);
    }
    ldl->pool.failed |= s->copies == INT32_MAX - ldl->size;
    if (ldl->pool.failed) return 0;
    ldl->stages.copied[s->copies] = pivot;
    return ++s->copies;
}

/* Makes a part of the supernodes listed since `begin`, with a copy of each outside row. */
static void close_part(staging *s, kt_index begin)
{
    kt_ldl *ldl = s->ldl;
    kt_stages *stages = &ldl->stages;
    const kt_index earlier_copies = s->copies;
    s->part_count++;
    for (kt_index k = begin; k < s->listed; k++) s->part_of[stages->supernodes[k]] = s->part_count;
    for (kt_index k = begin; k < s->listed; k++) {
        kt_supernode *snode = &ldl->supernodes[stages->supernodes[k]];
        for (; s->part_of[s->supernode_of[snode->rows[snode->inside - 1]]] != s->part_count;
             snode->inside--) {
            const kt_index pivot = snode->rows[snode->inside - 1];
            if (s->copy_of[pivot] <= earlier_copies) s->copy_of[pivot] = new_copy(s, pivot);
        }
    }
    stages->parts[s->part_count - 1] = (kt_part){begin, s->listed, earlier_copies, s->copies};
}

/* A part can end only at the root of a subtree. */
static void list_stage(staging *s, int stage)
{
    kt_ldl *ldl = s->ldl;
    const double enough = fmax(MIN_PART_WORK, PART_FRACTION * ldl->stages.work);
    kt_index begin = s->listed;
    double work = 0;
    for (kt_index p = 0; p < ldl->supernode_count; p++) {
        if (s->stage[p] != stage) continue;
        ldl->stages.supernodes[s->listed++] = p;
        work += solve_work(&ldl->supernodes[p]);
        const kt_index parent = kt_parent_supernode(ldl, s->supernode_of, p);
        if (work < enough || (parent != KT_NO_PIVOT && s->stage[parent] == stage)) continue;
        close_part(s, begin);
        begin = s->listed;
        work = 0;
    }
    if (begin < s->listed) close_part(s, begin);
    ldl->stages.first_part[stage + 1] = s->part_count;
    ldl->stages.first_copy[stage + 1] = s->copies;
}

static void list_all(staging *s)
{
    kt_ldl *ldl = s->ldl;
    for (kt_index p = 0; p < ldl->supernode_count; p++) {
        s->subtree[p] = solve_work(&ldl->supernodes[p]);
        ldl->supernodes[p].inside = ldl->supernodes[p].height;
    }
    ldl->stages.work = kt_sum_over_subtrees(ldl, s->supernode_of, s->subtree);
    choose_stages(s);
    for (int stage = 0; stage < KT_STAGES; stage++) list_stage(s, stage);
    ldl->stages.top = (kt_part){s->listed, ldl->supernode_count, 0, 0};
    for (kt_index p = 0; p < ldl->supernode_count; p++)
        if (s->stage[p] == KT_STAGES) ldl->stages.supernodes[s->listed++] = p;
}

void kt_ldl_stage(kt_ldl *ldl, const kt_index *supernode_of)
{
    kt_pool scratch = {0};
    staging s = {.ldl = ldl,
                 .supernode_of = supernode_of,
                 .subtree = KT_NEW(&scratch, double, ldl->supernode_count),
                 .stage = KT_NEW(&scratch, int, ldl->supernode_count),
                 .part_of = KT_NEW(&scratch, kt_index, ldl->supernode_count),
                 .copy_of = KT_NEW(&scratch, kt_index, ldl->size)};
    ldl->stages.supernodes = KT_NEW(&ldl->pool, kt_index, ldl->supernode_count);
    ldl->stages.parts = KT_NEW(&ldl->pool, kt_part, (kt_count)(1 / PART_FRACTION) + KT_STAGES);
    ldl->pool.failed |= scratch.failed;
    if (!ldl->pool.failed) list_all(&s);
    kt_pool_free(&scratch);
}
