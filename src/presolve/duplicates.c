/* Duplicate (parallel) rows and columns. Multiples of each other have the same hash once each is
 * divided by its leading entry. Duplicate rows merge into one. Duplicate columns merge if their
 * costs are in the same ratio, and otherwise one may dominate the other. */
#include "presolve/hash.h"
#include "presolve/rules.h"

#include <stdlib.h>

typedef struct candidate {
    uint64_t hash;
    double lead; /* the entry with the lowest index */
    double cost; /* a column's cost divided by lead */
    kt_index variable;
} candidate;

/* ---- Finding them ---- */

/* Hashes the upper 32 bits of each entry / lead, which hides rounding errors, and sums the hashes,
 * so that their order does not matter. */
static candidate describe(const kt_presolver *p, kt_index variable)
{
    const kt_entry *leader = kt_entries_of(&p->matrix, variable);
    KT_FOR_ENTRIES (entry, &p->matrix, variable)
        leader = entry->variable < leader->variable ? entry : leader;
    candidate c = {.lead = leader->value, .variable = variable};
    if (variable < p->columns) c.cost = p->cost[variable] / c.lead;
    const double inverse = 1 / c.lead;
    KT_FOR_ENTRIES (entry, &p->matrix, variable) {
        const uint64_t bits = kt_bits_of(entry->value * inverse);
        c.hash += kt_mixed((uint64_t)entry->variable << 32 | (bits + (1U << 31)) >> 32);
    }
    return c;
}

/* A variable with half of its hash, which is enough to tell most apart. */
typedef struct digest {
    uint32_t hash; /* odd, or 0 if the variable has no entry */
    kt_index variable;
} digest;

/* Two bits for each of 64 slots: whether a hash has fallen there, and whether another has. */
typedef struct slot_bits {
    uint64_t once;
    uint64_t twice;
} slot_bits;

typedef struct table {
    const slot_bits *words;
    uint32_t multiplier; /* odd */
    int shift;
} table;

static uint32_t slot_of(const table *t, digest d)
{
    return d.hash * t->multiplier >> t->shift;
}

/* Also fetches the slot of a later digest. */
KT_INLINE uint32_t slot_at(const table *t, const digest *list, kt_index k, kt_index count)
{
    if (k + KT_FAR_AHEAD < count)
        __builtin_prefetch(&t->words[slot_of(t, list[k + KT_FAR_AHEAD]) / 64]);
    return slot_of(t, list[k]);
}

/* Keeps only the digests that may share their hash. */
static kt_index keep_collisions(kt_pool *pool, digest *list, kt_index count, uint32_t multiplier)
{
    int bits = 6;
    while (bits < 32 && (kt_count)1 << bits < 4 * (kt_count)count) bits++;
    slot_bits *slots = KT_NEW(pool, slot_bits, (kt_count)1 << (bits - 6));
    if (pool->failed) return 0;
    const table t = {slots, multiplier, 32 - bits};
    for (kt_index k = 0; k < count; k++) {
        const uint32_t slot = slot_at(&t, list, k, count);
        slot_bits *word = &slots[slot / 64];
        const uint64_t bit = (uint64_t)1 << slot % 64;
        word->twice |= word->once & bit;
        word->once |= bit;
    }
    kt_index kept = 0;
    for (kt_index k = 0; k < count; k++) {
        const uint32_t slot = slot_at(&t, list, k, count);
        list[kept] = list[k];
        kept += (kt_index)(slots[slot / 64].twice >> slot % 64 & 1);
    }
    kt_pool_release(pool, slots);
    return kept;
}

/* Lists only the variables that may share their hash, so that few need sorting. */
static candidate *find_candidates(kt_pool *pool, const kt_presolver *p, kt_slice slice,
                                  kt_index *count)
{
    static const uint32_t multipliers[] = {1, 0x9e3779b1U, 0x85ebca6bU};
    const kt_index length = slice.end - slice.begin;
    digest *digests = KT_NEW(pool, digest, length);
    if (pool->failed) return NULL;
    KT_PREFAULT(p->poller, digests, length);
    KT_FOR_POLLED (k, slice, p->poller)
        if (kt_length_of(&p->matrix, k) > 0)
            digests[k - slice.begin] = (digest){(uint32_t)describe(p, k).hash | 1, k};
    kt_index kept = 0;
    for (kt_index k = 0; k < length; k++) {
        digests[kept] = digests[k];
        kept += digests[k].hash != 0;
    }
    for (int k = 0; k < KT_LENGTH(multipliers) && kt_poll(p->poller, kept); k++)
        kept = keep_collisions(pool, digests, kept, multipliers[k]);
    candidate *list = KT_NEW(pool, candidate, kept);
    if (pool->failed) return NULL;
    const kt_slice listed = kt_slice_of(0, kept, p->matrix.count / (length + 1) * kept);
    KT_FOR_POLLED (k, listed, p->poller) list[k] = describe(p, digests[k].variable);
    kt_pool_release(pool, digests);
    *count = p->poller->has_stopped ? 0 : kept;
    return list;
}

static int by_hash_and_cost(const void *left, const void *right)
{
    const candidate *a = left;
    const candidate *b = right;
    if (a->hash != b->hash) return a->hash < b->hash ? -1 : 1;
    if (a->cost != b->cost) return a->cost < b->cost ? -1 : 1;
    return a->variable < b->variable ? -1 : 1;
}

/* Moves the candidates whose hash lacks the bit to the front, and returns their number. */
static kt_index partition(candidate *list, kt_index count, uint64_t bit)
{
    kt_index low = 0;
    for (kt_index k = 0; k < count; k++) {
        const candidate next = list[k];
        list[k] = list[low];
        list[low] = next;
        low += !(next.hash & bit);
    }
    return low;
}

/* Splits a long list by the bits of its hashes, from the highest down, so that no qsort runs long.
 * end[depth] is where the part ends whose hashes share their first `depth` bits. */
static void sort(candidate *list, kt_index count, kt_poller *poller)
{
    enum { SHORT_LIST = 1 << 12, BITS = 24 };
    kt_index end[BITS + 1] = {count};
    int depth = 0;
    for (kt_index first = 0; first < count && kt_poll(poller, end[depth] - first);) {
        const kt_index length = end[depth] - first;
        if (length > SHORT_LIST && depth < BITS) {
            end[depth + 1] = first + partition(list + first, length, (uint64_t)1 << (63 - depth));
            depth++;
            continue;
        }
        qsort(list + first, (size_t)length, sizeof *list, by_hash_and_cost);
        first = end[depth];
        while (depth > 0 && end[depth - 1] == first) depth--;
        if (depth > 0) end[depth] = end[depth - 1];
    }
}

static bool agree(double a, double b)
{
    return fabs(a - b) <= KT_PRESOLVE_ROUNDING * fabs(a);
}

static bool are_parallel(const kt_dynamic *matrix, const candidate *a, const candidate *b)
{
    if (kt_length_of(matrix, a->variable) != kt_length_of(matrix, b->variable)) return false;
    const kt_entry *first = kt_entries_of(matrix, a->variable);
    KT_FOR_ENTRIES (entry, matrix, a->variable)
        matrix->position[entry->variable] = (kt_index)(entry - first) + 1;
    bool same = true;
    KT_FOR_ENTRIES (entry, matrix, b->variable) {
        const kt_index position = matrix->position[entry->variable];
        same =
            same && position && agree(first[position - 1].value / a->lead, entry->value / b->lead);
    }
    KT_FOR_ENTRIES (entry, matrix, a->variable) matrix->position[entry->variable] = 0;
    return same;
}

/* ---- Reducing one group: rows or columns with the same hash, by rising cost / lead ---- */

/* Returns how many are left at the group's front. They are parallel, and differ in cost. */
static kt_index merge_duplicates(kt_presolver *p, candidate *group, kt_index count)
{
    kt_index left = 1;
    for (kt_index k = 1; k < count && kt_may_visit(p, group[k].variable); k++) {
        const candidate *kept = &group[left - 1];
        const candidate *next = &group[k];
        if (!are_parallel(&p->matrix, kept, next)) continue;
        if (next->variable >= p->columns)
            kt_merge_row(p, next->variable, kept->variable, next->lead / kept->lead);
        else if (agree(kept->cost, next->cost))
            kt_merge_column(p, next->variable, kept->variable, next->lead / kept->lead);
        else
            group[left++] = *next;
    }
    return left;
}

static double bound_toward(const kt_presolver *p, const candidate *column, int direction)
{
    const kt_interval bounds = p->bounds[column->variable];
    return direction * column->lead > 0 ? bounds.upper : bounds.lower;
}

/* In terms of lead * x: a column with no upper bound dominates all that cost more, which go to
 * their lower bounds (direction 1). One with no lower bound sends all that cost less to their upper
 * bounds (-1). */
static void fix_dominated(kt_presolver *p, const candidate *group, kt_index count, int direction)
{
    bool is_dominated = false;
    for (kt_index k = direction > 0 ? 0 : count - 1; k >= 0 && k < count; k += direction) {
        if (!kt_may_visit(p, group[k].variable)) return;
        if (p->state[group[k].variable].removed) continue;
        const double bound = bound_toward(p, &group[k], -direction);
        if (is_dominated && isfinite(bound))
            kt_fix_column(p, group[k].variable, bound);
        else
            is_dominated |= isinf(bound_toward(p, &group[k], direction));
    }
}

static void reduce_range(kt_presolver *p, kt_slice slice)
{
    kt_pool scratch = {0};
    kt_index count = 0;
    candidate *list = find_candidates(&scratch, p, slice, &count);
    p->pool.failed |= scratch.failed;
    sort(list, count, p->poller);
    for (kt_index first = 0, next = 0; first < count && !kt_presolver_halted(p); first = next) {
        while (next < count && list[next].hash == list[first].hash) next++;
        const kt_index left = merge_duplicates(p, list + first, next - first);
        if (left == 1) continue;
        fix_dominated(p, list + first, left, 1);
        fix_dominated(p, list + first, left, -1);
    }
    kt_pool_free(&scratch);
}

void kt_reduce_duplicates(kt_presolver *p)
{
    reduce_range(p, kt_all_rows(p));
    if (!kt_presolver_halted(p)) reduce_range(p, kt_all_columns(p));
}
