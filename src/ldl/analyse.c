/* The symbolic factorization: the supernodes, their rows, and the list of updates to each. */
#include "ldl/ldl.h"

#include "ldl/schedule.h"

/* Relaxed amalgamation: explicit zeros make supernodes wider, which helps narrow ones most. */
static bool worth_the_zeros(kt_index width, double zeros, double entries)
{
    if (width <= 4) return zeros <= 0.6 * entries;
    return zeros <= (width <= 32 ? 0.35 : 0.12) * entries;
}

/* The longest chain of the elimination tree from a pivot that makes a good relaxed supernode. */
static kt_supernode grow_supernode(const kt_tree *tree, kt_index first)
{
    kt_supernode snode = {.first = first, .width = 1, .height = tree->count[first]};
    double entries = tree->count[first];
    for (kt_index k = first + 1; snode.width < KT_MAX_WIDTH && tree->parent[k - 1] == k; k++) {
        const kt_index width = snode.width + 1;
        const kt_index height = snode.width + tree->count[k];
        const double stored = (double)width * (height - 0.5 * (width - 1));
        entries += tree->count[k];
        if (height > snode.height && !worth_the_zeros(width, stored - entries, entries)) break;
        snode.width = width;
        snode.height = height;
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

/* Aligns packed blocks, so that each of their columns is one cache line. */
static double *on_cache_line(double *values)
{
    return values + -(uintptr_t)values / sizeof(double) % KT_BLOCK_ROWS;
}

static kt_count room_for(const kt_supernode *snode)
{
    return kt_stored_entries(snode) + (kt_is_wide(snode) ? KT_BLOCK_ROWS - 1 : 0);
}

double kt_ldl_bytes(const kt_sparse *graph, const kt_tree *tree)
{
    const double per_row = 2 * sizeof(kt_index) + sizeof(kt_update) / 4.0; /* few rows begin one */
    const double per_pivot = sizeof(kt_count) + (1 + KT_LDL_MAX_VECTORS) * sizeof(double);
    const double lower = (double)kt_sparse_entries(graph) / 2 + tree->size;
    double bytes = lower * (sizeof(kt_index) + sizeof(double)) + per_pivot * tree->size;
    for (kt_index k = 0; k < tree->size;) {
        const kt_supernode snode = grow_supernode(tree, k);
        bytes += sizeof(kt_supernode) + sizeof(double) * (double)room_for(&snode) +
                 per_row * snode.height;
        k += snode.width;
    }
    return bytes;
}

static void allocate_supernodes(kt_ldl *ldl)
{
    kt_count value_total = 0;
    for (kt_index p = 0; p < ldl->supernode_count; p++) {
        ldl->row_total += ldl->supernodes[p].height;
        value_total += room_for(&ldl->supernodes[p]);
    }
    kt_index *rows = KT_NEW(&ldl->pool, kt_index, ldl->row_total);
    double *values = KT_NEW(&ldl->pool, double, value_total);
    for (kt_index p = 0; p < ldl->supernode_count && !ldl->pool.failed; p++) {
        kt_supernode *snode = &ldl->supernodes[p];
        snode->rows = rows;
        snode->values = kt_is_wide(snode) ? on_cache_line(values) : values;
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

static void allocate_workspace(kt_ldl *ldl)
{
    kt_pool *pool = &ldl->pool;
    ldl->sign = KT_NEW(pool, signed char, ldl->size);
    ldl->pivots = KT_NEW(pool, double, ldl->size);
    ldl->pending = KT_NEW(pool, kt_pending, ldl->supernode_count);
    const kt_count unknowns = (kt_count)ldl->size + ldl->stages.first_copy[KT_STAGES];
    ldl->x = KT_NEW(pool, double, (unknowns * KT_LDL_MAX_VECTORS));
    ldl->scratch = KT_NEW(pool, kt_ldl_scratch, ldl->threads);
    const kt_count width = kt_padded_rows(kt_min(ldl->tallest, KT_MAX_WIDTH));
    for (int thread = 0; thread < ldl->threads && !pool->failed; thread++) {
        double *scaled = KT_NEW(pool, double, ((width + KT_BLOCK_ROWS) * width + KT_BLOCK_ROWS));
        ldl->scratch[thread] = (kt_ldl_scratch){.relative = KT_NEW(pool, kt_index, ldl->size),
                                                .offsets = KT_NEW(pool, kt_index, ldl->tallest),
                                                .scaled = scaled ? on_cache_line(scaled) : NULL};
    }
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
    if (can_continue(ldl, context)) ldl->lower = kt_lower_pattern(&ldl->pool, graph, tree, context);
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
    *ldl = (kt_ldl){0};
}
