/* The symbolic factorization: the supernodes, their rows, and the list of updates to each. */
#include "ldl/ldl.h"

#include "ldl/schedule.h"
#include "ldl/thin.h"

/* The nanoseconds that a supernode takes in an iteration, roughly. Its ten sweeps go at the speed
 * of memory, and each entry of its update is scattered. */
static double cost_of(kt_supernode snode)
{
    const double width = snode.width;
    const double below = snode.height - snode.width;
    const double sweeps = 200 + 8 * (double)(kt_stored_entries(&snode) + snode.height);
    const double per_scatter = 0.7 + (kt_is_wide(&snode) ? 0.06 : 0.15) * width;
    return sweeps + 0.04 * width * width * snode.height + per_scatter * below * below / 2;
}

/* The chain of the elimination tree, from a pivot on, whose columns have the same rows. */
static kt_supernode exact_supernode(const kt_tree *tree, kt_index first)
{
    kt_supernode snode = {.first = first, .width = 1, .height = tree->count[first]};
    for (kt_index k = first + 1; snode.width < KT_MAX_WIDTH && tree->parent[k - 1] == k &&
                                 tree->count[k] == tree->count[k - 1] - 1;
         k++)
        snode.width++;
    return snode;
}

/* Relaxed amalgamation: a supernode takes in its parent, with explicit zeros, while that saves
 * time.
 */
static kt_supernode grow_supernode(const kt_tree *tree, kt_index first)
{
    kt_supernode snode = exact_supernode(tree, first);
    for (kt_index next = first + snode.width; tree->parent[next - 1] == next;
         next = first + snode.width) {
        const kt_supernode parent = exact_supernode(tree, next);
        const kt_supernode merged = {.first = first,
                                     .width = snode.width + parent.width,
                                     .height = snode.width + parent.height};
        if (merged.width > KT_MAX_WIDTH || cost_of(merged) > cost_of(snode) + cost_of(parent))
            break;
        snode = merged;
    }
    return snode;
}

static void find_supernodes(kt_ldl *ldl, const kt_tree *tree, kt_index *supernode_of)
{
    ldl->supernodes = KT_NEW(&ldl->pool, kt_supernode, ldl->size);
    if (ldl->pool.failed) return;
    for (kt_index k = 0; k < ldl->size; ldl->supernode_count++) {
        const kt_supernode snode = grow_supernode(tree, k);
        ldl->supernodes[ldl->supernode_count] = snode;
        if (snode.height > ldl->tallest) ldl->tallest = snode.height;
        while (k < snode.first + snode.width) supernode_of[k++] = ldl->supernode_count;
    }
    KT_RESIZE(&ldl->pool, ldl->supernodes, ldl->supernode_count);
}

static kt_count room_for(const kt_supernode *snode)
{
    return kt_stored_entries(snode) + (kt_is_wide(snode) ? KT_BLOCK_ROWS - 1 : 0);
}

double kt_ldl_bytes(const kt_tree *tree)
{
    const double per_row = sizeof(kt_index) + sizeof(kt_update) / 5.0; /* few rows begin one */
    const double per_pivot = 4 * sizeof(kt_index) + (1 + KT_LDL_MAX_VECTORS) * sizeof(double);
    const double per_supernode =
        sizeof(kt_supernode) + sizeof(kt_pending) + sizeof(kt_count) + sizeof(kt_index);
    double bytes = per_pivot * tree->size;
    for (kt_index k = 0; k < tree->size;) {
        const kt_supernode snode = grow_supernode(tree, k);
        bytes += per_supernode + sizeof(double) * (double)room_for(&snode) + per_row * snode.height;
        k += snode.width;
    }
    return bytes;
}

static void allocate_supernodes(kt_ldl *ldl)
{
    kt_count row_total = 0;
    kt_count value_total = 0;
    for (kt_index p = 0; p < ldl->supernode_count; p++) {
        row_total += ldl->supernodes[p].height;
        value_total += room_for(&ldl->supernodes[p]);
    }
    kt_index *rows = KT_NEW(&ldl->pool, kt_index, row_total);
    double *values = KT_NEW(&ldl->values, double, value_total);
    ldl->pool.failed |= ldl->values.failed;
    for (kt_index p = 0; p < ldl->supernode_count && !ldl->pool.failed; p++) {
        kt_supernode *snode = &ldl->supernodes[p];
        snode->rows = rows;
        snode->values = kt_is_wide(snode) ? kt_on_cache_line(values) : values;
        rows += snode->height;
        values += room_for(snode);
    }
}

/* Row i lies in each supernode on the tree's paths from its entries up to i. Rows are taken in
 * order, so each list comes out sorted. */
static void list_rows(kt_ldl *ldl, const kt_sparse *graph, const kt_tree *tree,
                      const kt_index *supernode_of, kt_index *filled, const kt_context *context)
{
    for (kt_index i = 0; i < ldl->size && !kt_stops_at(i, context); i++) {
        const kt_index vertex = tree->order[i];
        ldl->supernodes[supernode_of[i]].rows[filled[supernode_of[i]]++] = i;
        for (kt_count e = graph->start[vertex]; e < graph->start[vertex + 1]; e++) {
            for (kt_index j = tree->position[graph->index[e]]; j < i;) {
                const kt_index p = supernode_of[j];
                const kt_supernode *snode = &ldl->supernodes[p];
                if (snode->rows[filled[p] - 1] == i) break;
                snode->rows[filled[p]++] = i;
                j = tree->parent[snode->first + snode->width - 1];
            }
        }
    }
}

/* Visits every update in order of source: counts them while there is no list, else lists them. */
static void visit_updates(kt_ldl *ldl, const kt_index *supernode_of, const kt_context *context)
{
    for (kt_index source = 0; source < ldl->supernode_count; source++) {
        if (kt_stops_at(source, context)) return;
        const kt_supernode *snode = &ldl->supernodes[source];
        for (kt_index offset = snode->width, end = offset; offset < snode->height; offset = end) {
            const kt_index target = supernode_of[snode->rows[offset]];
            while (end < snode->height && supernode_of[snode->rows[end]] == target) end++;
            if (ldl->updates)
                ldl->updates[ldl->update_start[target]++] =
                    (kt_update){source, offset, end - offset};
            else
                ldl->update_start[target + 1]++;
        }
    }
}

static void list_updates(kt_ldl *ldl, const kt_index *supernode_of, const kt_context *context)
{
    ldl->update_start = KT_NEW(&ldl->pool, kt_count, ldl->supernode_count + 1);
    if (ldl->pool.failed) return;
    visit_updates(ldl, supernode_of, context);
    kt_sizes_to_starts(ldl->update_start, ldl->supernode_count);
    ldl->updates = KT_NEW(&ldl->pool, kt_update, ldl->update_start[ldl->supernode_count]);
    if (ldl->pool.failed) return;
    visit_updates(ldl, supernode_of, context);
    kt_rewind_starts(ldl->update_start, ldl->supernode_count);
}

static kt_ldl_scratch new_scratch(kt_ldl *ldl)
{
    kt_pool *pool = &ldl->pool;
    const kt_count width = kt_padded_rows(kt_min(ldl->tallest, KT_MAX_WIDTH));
    const bool may_gather = ldl->tallest >= KT_MIN_GATHER_WIDTH;
    const kt_count depth = may_gather && width < KT_GATHER_DEPTH ? KT_GATHER_DEPTH : width;
    return (kt_ldl_scratch){.relative = KT_NEW(pool, kt_index, ldl->size),
                            .offsets = KT_NEW(pool, kt_index, ldl->tallest),
                            .scaled = kt_new_blocks(pool, (width + KT_BLOCK_ROWS) * depth),
                            .batch = kt_thin_batch_new(pool, ldl->size, ldl->tallest)};
}

static void allocate_workspace(kt_ldl *ldl)
{
    kt_pool *pool = &ldl->pool;
    ldl->sign = KT_NEW(pool, signed char, ldl->size);
    ldl->pivots = KT_NEW(pool, double, ldl->size);
    ldl->pending = KT_NEW(pool, kt_pending, ldl->supernode_count);
    const kt_count unknowns = (kt_count)ldl->size + ldl->stages.first_copy[KT_STAGES];
    ldl->x = KT_NEW(pool, double, (unknowns * KT_LDL_MAX_VECTORS));
    ldl->scratch = KT_NEW(pool, kt_ldl_scratch, ldl->threads);
    for (int thread = 0; thread < ldl->threads && !pool->failed; thread++)
        ldl->scratch[thread] = new_scratch(ldl);
}

static bool can_continue(const kt_ldl *ldl, const kt_context *context)
{
    return !ldl->pool.failed && !kt_must_stop(context);
}

void kt_ldl_analyse(kt_ldl *ldl, const kt_sparse *graph, const kt_tree *tree,
                    const kt_context *context)
{
    *ldl = (kt_ldl){
        .size = graph->outer, .threads = context->threads, .multiply = kt_microkernel_at(0)};
    kt_pool scratch = {0};
    kt_index *supernode_of = KT_NEW(&scratch, kt_index, ldl->size);
    kt_index *filled = KT_NEW(&scratch, kt_index, ldl->size);
    ldl->pool.failed = scratch.failed;
    if (can_continue(ldl, context)) find_supernodes(ldl, tree, supernode_of);
    if (can_continue(ldl, context)) allocate_supernodes(ldl);
    if (can_continue(ldl, context)) list_rows(ldl, graph, tree, supernode_of, filled, context);
    if (can_continue(ldl, context)) list_updates(ldl, supernode_of, context);
    if (can_continue(ldl, context)) kt_ldl_schedule(ldl, supernode_of);
    if (can_continue(ldl, context)) kt_ldl_stage(ldl, supernode_of);
    if (can_continue(ldl, context)) allocate_workspace(ldl);
    kt_pool_free(&scratch);
}

void kt_ldl_free(kt_ldl *ldl)
{
    kt_pool_free(&ldl->pool);
    kt_pool_free(&ldl->values);
    *ldl = (kt_ldl){0};
}
