#include "presolve/network.h"

#include "presolve/operations.h"

/* A row in a union-find forest. All zeros is a root. */
typedef struct tree_row {
    kt_index parent;    /* as a variable, which is never 0 for a row */
    bool is_opposite;   /* y = -y of the parent */
    bool is_no_network; /* at a root, this holds for the whole block */
} tree_row;

/* What the rows of a network add up to. */
typedef struct balance {
    double sum;
    double magnitude;
    kt_index longest; /* row, which is the one to drop */
} balance;

/* The rows are counted from 0. */
typedef struct forest {
    kt_presolver *p;
    bool *in_core;
    tree_row *rows;
    balance *balances; /* at the roots */
} forest;

static tree_row *row_at(const forest *f, kt_index row)
{
    return &f->rows[row - f->p->columns];
}

/* Halves the path. Flips *is_opposite if the row's multiplier is opposite to its root's. */
static kt_index root_of(const forest *f, kt_index row, bool *is_opposite)
{
    for (tree_row *own = row_at(f, row); own->parent; own = row_at(f, row)) {
        const tree_row parent = *row_at(f, own->parent);
        if (parent.parent) {
            own->parent = parent.parent;
            own->is_opposite ^= parent.is_opposite;
        }
        *is_opposite ^= own->is_opposite;
        row = own->parent;
    }
    return row;
}

static void join(const forest *f, kt_index column)
{
    kt_entry ends[2] = {0};
    int found = 0;
    KT_FOR_ENTRIES (entry, &f->p->matrix, column)
        if (f->in_core[entry->variable]) ends[found++] = *entry;
    bool is_opposite = (ends[0].value > 0) == (ends[1].value > 0);
    const kt_index first = root_of(f, ends[0].variable, &is_opposite);
    const kt_index second = root_of(f, ends[1].variable, &is_opposite);
    tree_row *root = row_at(f, first < second ? first : second);
    tree_row *child = row_at(f, first < second ? second : first);
    root->is_no_network |= child->is_no_network || fabs(ends[0].value) != fabs(ends[1].value) ||
                           (first == second && is_opposite);
    if (first != second) *child = (tree_row){first < second ? first : second, is_opposite, false};
}

/* The rows of a column that is no arc are marked first, while each is still a root. Returns whether
 * any row may be in a network. */
static bool mark_other_rows(const forest *f, const kt_index *count)
{
    const kt_presolver *p = f->p;
    const kt_slice rows = kt_all_rows(p);
    bool has_any = false;
    KT_FOR_POLLED (i, rows, p->poller, reduction(| : has_any)) {
        if (!f->in_core[i]) continue;
        bool has_only_arcs = true;
        KT_FOR_ENTRIES (entry, &p->matrix, i) {
            has_only_arcs = count[entry->variable] == 2;
            if (!has_only_arcs) break;
        }
        row_at(f, i)->is_no_network = !has_only_arcs;
        has_any |= has_only_arcs;
    }
    return has_any && !p->poller->has_stopped;
}

static void take_out_row(const forest *f, kt_index row)
{
    const kt_presolver *p = f->p;
    bool is_opposite = false;
    const kt_index root = root_of(f, row, &is_opposite);
    if (row_at(f, root)->is_no_network) return;
    balance *own = &f->balances[root - p->columns];
    own->sum += is_opposite ? -p->bounds[row].lower : p->bounds[row].lower;
    own->magnitude += fabs(p->bounds[row].lower) + p->bound_magnitude[row];
    if (!own->longest || kt_length_of(&p->matrix, row) > kt_length_of(&p->matrix, own->longest))
        own->longest = row;
    f->in_core[row] = false;
}

static bool touches_core(const forest *f, kt_index column)
{
    KT_FOR_ENTRIES (entry, &f->p->matrix, column)
        if (f->in_core[entry->variable]) return true;
    return false;
}

static void reduce(const forest *f, kt_index *count)
{
    kt_presolver *p = f->p;
    for (kt_index j = 0; j < p->columns; j++)
        if (count[j] == 2 && kt_poll(p->poller, kt_length_of(&p->matrix, j))) join(f, j);
    for (kt_index i = p->columns; i < p->variables && kt_poll(p->poller, 0); i++)
        if (f->in_core[i]) take_out_row(f, i);
    const kt_slice columns = kt_all_columns(p);
    KT_FOR_POLLED (j, columns, p->poller)
        if (count[j] == 2 && !touches_core(f, j)) count[j] = 0;
    for (kt_index i = 0; i < p->variables - p->columns; i++) {
        const balance own = f->balances[i];
        if (own.longest && fabs(own.sum) <= KT_CONSISTENT * own.magnitude &&
            kt_may_visit(p, own.longest))
            kt_drop_row(p, own.longest);
    }
}

void kt_reduce_networks(kt_presolver *p, bool *in_core, kt_index *count)
{
    kt_pool scratch = {0};
    const kt_index rows = p->variables - p->columns;
    const forest f = {p, in_core, KT_NEW(&scratch, tree_row, rows),
                      KT_NEW(&scratch, balance, rows)};
    p->pool.failed |= scratch.failed;
    if (!scratch.failed && p->columns > 0 && mark_other_rows(&f, count)) reduce(&f, count);
    kt_pool_free(&scratch);
}
