/* Folding (Grohe, Kersting, Mladenov and Selman, 2014). Averaging x and y over the classes of an
 * equitable partition keeps them feasible, and keeps their objectives. So the columns of a class
 * may be taken to be equal, and its rows then say the same. The unfolded optimum is seldom a
 * vertex. */
#include "presolve/colouring.h"
#include "presolve/rules.h"

/* A model with no more entries than this is solved too soon to gain. */
enum { MIN_ENTRIES = 10000 };

/* The sum of the entries that a row or column has in one class. */
typedef struct class_sum {
    double value;
    double magnitude;
} class_sum;

typedef struct folding {
    kt_presolver *p;
    kt_colouring c;
    class_sum *sum;   /* by class; 0 between uses */
    double *expected; /* likewise: the sums of the variable that stands for a class */
    kt_index *listed; /* the classes in which a row has entries */
} folding;

/* The member that stands for its class, and stays. */
static kt_index leader_of(const folding *f, kt_index colour)
{
    return f->c.members[f->c.classes[colour].first];
}

/* Each member is compared with its leader, so the shortest leads. Among those it is the first,
 * which keeps the model's order. */
static void choose_leader(const folding *f, kt_class own)
{
    const kt_dynamic *matrix = &f->p->matrix;
    kt_index *member = f->c.members + own.first;
    for (kt_index k = 1; k < own.size; k++) {
        const kt_index leader = member[0];
        const kt_index excess = kt_length_of(matrix, member[k]) - kt_length_of(matrix, leader);
        if (excess > 0 || (excess == 0 && member[k] > leader)) continue;
        member[0] = member[k];
        member[k] = leader;
    }
}

static void sum_by_class(const folding *f, kt_index variable)
{
    KT_FOR_ENTRIES (entry, &f->p->matrix, variable) {
        class_sum *sum = &f->sum[f->c.colour[entry->variable]];
        sum->value += entry->value;
        sum->magnitude += fabs(entry->value);
    }
}

/* ---- Verifying the partition ---- */

/* The magnitude is that of a sum's terms. The model's own bounds and costs have none. */
static bool agree(double a, double b, double magnitude)
{
    return a == b || fabs(a - b) <= KT_PRESOLVE_ROUNDING * magnitude;
}

/* Compares the sums, and clears them, in the classes where the variable has entries. */
static bool sums_agree(const folding *f, kt_index variable)
{
    bool all_agree = true;
    KT_FOR_ENTRIES (entry, &f->p->matrix, variable) {
        const kt_index colour = f->c.colour[entry->variable];
        const class_sum sum = f->sum[colour];
        all_agree &= agree(sum.value, f->expected[colour], sum.magnitude);
        f->sum[colour] = (class_sum){0};
        f->expected[colour] = 0;
    }
    return all_agree;
}

static bool are_alike(const folding *f, kt_index leader, kt_index member)
{
    const kt_presolver *p = f->p;
    if (!agree(p->bounds[leader].lower, p->bounds[member].lower, p->bound_magnitude[member]) ||
        !agree(p->bounds[leader].upper, p->bounds[member].upper, p->bound_magnitude[member]) ||
        (leader < p->columns &&
         !agree(p->cost[leader], p->cost[member], p->cost_magnitude[member])))
        return false;
    KT_FOR_ENTRIES (entry, &p->matrix, leader)
        f->expected[f->c.colour[entry->variable]] += entry->value;
    sum_by_class(f, member);
    return sums_agree(f, member) && sums_agree(f, leader);
}

static bool is_equitable(const folding *f)
{
    const kt_presolver *p = f->p;
    for (kt_index colour = 0; colour < f->c.count; colour++) {
        const kt_class own = f->c.classes[colour];
        const kt_index *member = f->c.members + own.first;
        choose_leader(f, own);
        for (kt_index k = 1; k < own.size; k++)
            if (!kt_poll(p->poller, kt_length_of(&p->matrix, member[k])) ||
                !are_alike(f, member[0], member[k]))
                return false;
    }
    return true;
}

/* ---- Folding ---- */

/* Moves a row's entries to the leaders of their classes. */
static void fold_entries(const folding *f, kt_index row)
{
    kt_dynamic *matrix = &f->p->matrix;
    bool has_follower = false;
    kt_index count = 0;
    KT_FOR_ENTRIES (entry, matrix, row) {
        const kt_index colour = f->listed[count++] = f->c.colour[entry->variable];
        has_follower |= leader_of(f, colour) != entry->variable;
    }
    if (!has_follower) return;
    sum_by_class(f, row);
    kt_dynamic_clear(matrix, row);
    for (kt_index k = 0; k < count; k++) {
        class_sum *sum = &f->sum[f->listed[k]];
        if (fabs(sum->value) > KT_PRESOLVE_ROUNDING * sum->magnitude)
            kt_dynamic_add(matrix, row, leader_of(f, f->listed[k]), sum->value);
        *sum = (class_sum){0};
    }
}

/* Half a fold is no reduction, so only a stop or a failure may end this early. */
static void fold(const folding *f)
{
    kt_presolver *p = f->p;
    for (kt_index i = p->columns; i < p->variables && !kt_presolver_failed(p); i++) {
        if (!kt_poll(p->poller, kt_length_of(&p->matrix, i))) return;
        if (p->state[i].removed) continue;
        if (leader_of(f, f->c.colour[i]) == i)
            fold_entries(f, i);
        else
            kt_dynamic_clear(&p->matrix, i);
    }
    for (kt_index colour = 0; colour < f->c.count && !kt_presolver_failed(p); colour++) {
        const kt_class own = f->c.classes[colour];
        if (!kt_poll(p->poller, own.size)) return;
        if (own.size > 1) kt_fold_class(p, f->c.members + own.first, own.size);
    }
}

void kt_fold_symmetry(kt_presolver *p, double most_kept)
{
    if (p->matrix.count <= MIN_ENTRIES || kt_presolver_halted(p) ||
        !kt_begin_task(p->poller, "looks for symmetry"))
        return;
    const kt_index before = p->variables_left;
    kt_pool scratch = {0};
    folding f = {p, .c = kt_refine_colours(&scratch, p, (kt_index)(most_kept * before))};
    if (f.c.count > 0) {
        f.sum = KT_NEW(&scratch, class_sum, f.c.count);
        f.expected = KT_NEW(&scratch, double, f.c.count);
        f.listed = KT_NEW(&scratch, kt_index, p->columns);
    }
    p->pool.failed |= scratch.failed;
    if (f.c.count > 0 && !kt_presolver_halted(p) && is_equitable(&f)) {
        fold(&f);
        KT_SAY(p->poller->heartbeat.context,
               "Presolve  folds %d rows and columns into %d, by symmetry", before, f.c.count);
    }
    kt_pool_free(&scratch);
}
