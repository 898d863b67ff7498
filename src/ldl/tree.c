#include "ldl/tree.h"

#include <string.h>

/* Arrays by pivot, which each step names for itself. */
enum { WORK_ARRAYS = 4 };
typedef struct workspace {
    kt_index *array[WORK_ARRAYS];
} workspace;

static void fill(kt_index *array, kt_index size, kt_index value)
{
    for (kt_index k = 0; k < size; k++) array[k] = value;
}

/* Liu's algorithm: each pivot adopts the roots of the subtrees that its row touches. */
static void find_parents(kt_tree *tree, const kt_sparse *graph, workspace work,
                         const kt_context *context)
{
    kt_index *ancestor = work.array[0];
    for (kt_index k = 0; k < tree->size && !kt_stops_at(k, context); k++) {
        tree->parent[k] = ancestor[k] = KT_NO_PIVOT;
        const kt_index vertex = tree->order[k];
        for (kt_count p = graph->start[vertex]; p < graph->start[vertex + 1]; p++) {
            kt_index j = tree->position[graph->index[p]];
            while (j != KT_NO_PIVOT && j < k) {
                const kt_index above = ancestor[j];
                ancestor[j] = k;
                if (above == KT_NO_PIVOT) tree->parent[j] = k;
                j = above;
            }
        }
    }
}

static void measure_subtrees(const kt_tree *tree, kt_index *subtree)
{
    fill(subtree, tree->size, 1);
    for (kt_index k = 0; k < tree->size; k++)
        if (tree->parent[k] != KT_NO_PIVOT) subtree[tree->parent[k]] += subtree[k];
}

static void find_longest_children(const kt_tree *tree, kt_index *longest)
{
    fill(longest, tree->size, KT_NO_PIVOT);
    for (kt_index k = 0; k < tree->size; k++) {
        if (tree->parent[k] == KT_NO_PIVOT) continue;
        kt_index *child = &longest[tree->parent[k]];
        if (*child == KT_NO_PIVOT || tree->count[k] >= tree->count[*child]) *child = k;
    }
}

static void permute(kt_index *array, const kt_index *place, kt_index size, kt_index *spare)
{
    for (kt_index k = 0; k < size; k++) spare[place[k]] = array[k];
    memcpy(array, spare, (size_t)size * sizeof *array);
}

static void renumber(kt_tree *tree, const kt_index *place, kt_index *spare)
{
    for (kt_index k = 0; k < tree->size; k++) {
        tree->position[tree->order[k]] = place[k];
        if (tree->parent[k] != KT_NO_PIVOT) tree->parent[k] = place[tree->parent[k]];
    }
    permute(tree->order, place, tree->size, spare);
    permute(tree->parent, place, tree->size, spare);
    permute(tree->count, place, tree->size, spare);
}

/* From the roots down, each pivot takes the last place of its subtree's range and shares out the
 * rest among its children. */
static void put_in_postorder(kt_tree *tree, workspace work)
{
    kt_index *subtree = work.array[0];
    kt_index *longest = work.array[1];
    kt_index *place = work.array[2];
    kt_index *vacant = work.array[3]; /* the last place left for the other children */
    measure_subtrees(tree, subtree);
    find_longest_children(tree, longest);
    kt_index vacant_for_roots = tree->size - 1;
    for (kt_index k = tree->size - 1; k >= 0; k--) {
        const kt_index parent = tree->parent[k];
        if (parent != KT_NO_PIVOT && longest[parent] == k) {
            place[k] = place[parent] - 1;
        } else {
            kt_index *last = parent == KT_NO_PIVOT ? &vacant_for_roots : &vacant[parent];
            place[k] = *last;
            *last -= subtree[k];
        }
        vacant[k] = place[k] - 1 - (longest[k] == KT_NO_PIVOT ? 0 : subtree[longest[k]]);
    }
    renumber(tree, place, vacant);
}

static kt_index find_set(kt_index *set, kt_index k)
{
    for (; set[k] != k; k = set[k]) set[k] = set[set[k]];
    return k;
}

/* Gilbert, Ng and Peyton's column counts, in time near linear in the graph. Row i of L is a subtree
 * with root i. It adds 1 to delta at each of its leaves, -1 where two leaves' paths meet and -1
 * above its root, so delta sums over a pivot's subtree to the count of its column. */
static void count_columns(kt_tree *tree, const kt_sparse *graph, workspace work,
                          const kt_context *context)
{
    kt_index *subtree = work.array[0];
    kt_index *last_entry = work.array[1]; /* by row */
    kt_index *last_leaf = work.array[2];  /* by row */
    kt_index *set = work.array[3];
    kt_index *delta = tree->count;
    measure_subtrees(tree, subtree);
    for (kt_index k = 0; k < tree->size; k++) {
        last_entry[k] = last_leaf[k] = KT_NO_PIVOT;
        set[k] = k;
        delta[k] = subtree[k] == 1;
    }
    for (kt_index k = 0; k < tree->size; k++) {
        if (kt_stops_at(k, context)) return;
        const kt_index vertex = tree->order[k];
        for (kt_count p = graph->start[vertex]; p < graph->start[vertex + 1]; p++) {
            const kt_index i = tree->position[graph->index[p]];
            if (i < k) continue;
            if (last_entry[i] <= k - subtree[k]) {
                delta[k]++;
                if (last_leaf[i] != KT_NO_PIVOT) delta[find_set(set, last_leaf[i])]--;
                last_leaf[i] = k;
            }
            last_entry[i] = k;
        }
        if (tree->parent[k] != KT_NO_PIVOT) set[k] = tree->parent[k];
    }
    for (kt_index k = 0; k < tree->size; k++) {
        if (tree->parent[k] != KT_NO_PIVOT) delta[tree->parent[k]] += delta[k] - 1;
        tree->entries += delta[k];
        tree->flops += (double)delta[k] * delta[k];
    }
}

static bool can_continue(const kt_context *context)
{
    return !kt_stops_at(0, context);
}

kt_tree kt_tree_until_stopped(kt_pool *pool, const kt_sparse *graph, const kt_index *order,
                              const kt_context *context)
{
    const kt_index size = graph->outer;
    kt_tree tree = {.size = size,
                    .order = KT_NEW(pool, kt_index, size),
                    .position = KT_NEW(pool, kt_index, size),
                    .parent = KT_NEW(pool, kt_index, size),
                    .count = KT_NEW(pool, kt_index, size)};
    kt_pool scratch = {0};
    workspace work;
    for (int k = 0; k < WORK_ARRAYS; k++) work.array[k] = KT_NEW(&scratch, kt_index, size);
    pool->failed |= scratch.failed;
    if (!pool->failed) {
        for (kt_index k = 0; k < size; k++) {
            tree.order[k] = order[k];
            tree.position[order[k]] = k;
        }
        find_parents(&tree, graph, work, context);
        /* Counting needs a postorder, and the final postorder needs the counts. */
        if (can_continue(context)) put_in_postorder(&tree, work);
        if (can_continue(context)) count_columns(&tree, graph, work, context);
        if (can_continue(context)) put_in_postorder(&tree, work);
    }
    kt_pool_free(&scratch);
    return tree;
}

kt_tree kt_tree_new(kt_pool *pool, const kt_sparse *graph, const kt_index *order)
{
    return kt_tree_until_stopped(pool, graph, order, NULL);
}

kt_sparse kt_lower_pattern(kt_pool *pool, const kt_sparse *graph, const kt_tree *tree,
                           const kt_context *context)
{
    const kt_index size = tree->size;
    const kt_sparse lower = kt_sparse_new(pool, size, size, kt_sparse_entries(graph) / 2 + size);
    if (pool->failed) return lower;
    for (kt_index vertex = 0; vertex < size; vertex++) {
        if (kt_stops_at(vertex, context)) return lower;
        const kt_index j = tree->position[vertex];
        lower.start[j + 1] = 1;
        for (kt_count p = graph->start[vertex]; p < graph->start[vertex + 1]; p++)
            lower.start[j + 1] += tree->position[graph->index[p]] > j;
    }
    kt_sizes_to_starts(lower.start, size);
    for (kt_index i = 0; i < size; i++) {
        if (kt_stops_at(i, context)) return lower;
        const kt_index vertex = tree->order[i];
        lower.index[lower.start[i]++] = i;
        for (kt_count p = graph->start[vertex]; p < graph->start[vertex + 1]; p++) {
            const kt_index j = tree->position[graph->index[p]];
            if (j < i) lower.index[lower.start[j]++] = i;
        }
    }
    kt_rewind_starts(lower.start, size);
    return lower;
}
