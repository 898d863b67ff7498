#include "presolve/colouring.h"

#include "presolve/hash.h"

/* Rounds of hashing go on while each multiplies the number of colours by at least this. */
static const double MIN_GROWTH = 1.1;
enum { MAX_ROUNDS = 8 };

/* They end the search once this share of the rows, or of the columns, differ, unless those are few.
 */
static const double NEARLY_ALL = 0.95;
enum { FEW_COLOURS = 100 };

/* The colours are counted in a sample of at most so many, which errs by about 2%. */
enum { SAMPLE = 4096, SAMPLE_SLOTS = 1 << 17 };

/* Weights add up as the entries do, if those are integers. Others match only their like. */
KT_INLINE uint64_t weight_of(double entry)
{
    if (fabs(entry) <= INT32_MAX && entry == (int32_t)entry) return (uint64_t)(int32_t)entry;
    const uint64_t weight = kt_mixed(kt_bits_of(fabs(entry)));
    return entry > 0 ? weight : -weight;
}

/* ---- Rounds of hashing. All threads share them, and a few show that most models have no symmetry
 * ---- */

/* A number that presolve has computed, and so has a magnitude, loses the bits that the order of its
 * terms may decide. Adding 0 makes -0 into 0. */
static uint64_t firm_bits(double value, double magnitude)
{
    enum { LOOSE_BITS = 1 << 24 };
    const uint64_t bits = kt_bits_of(value + 0);
    return magnitude > 0 ? (bits + LOOSE_BITS / 2) / LOOSE_BITS * LOOSE_BITS : bits;
}

/* The numbers are rotated, so that their leading bits do not meet. */
static uint64_t hash_of_data(const kt_presolver *p, kt_index k)
{
    const uint64_t cost = k < p->columns ? firm_bits(p->cost[k], p->cost_magnitude[k]) : UINT64_MAX;
    const uint64_t lower = firm_bits(p->bounds[k].lower, p->bound_magnitude[k]);
    const uint64_t upper = firm_bits(p->bounds[k].upper, p->bound_magnitude[k]);
    return kt_mixed(2 + cost + (lower << 43 | lower >> 21) + (upper << 22 | upper >> 42));
}

static void hash_neighbours(const kt_presolver *p, kt_slice slice, uint64_t *key)
{
    KT_FOR_POLLED (k, slice, p->poller) {
        if (kt_length_of(&p->matrix, k) == 0) continue;
        uint64_t sum = 0;
        KT_FOR_ENTRIES (entry, &p->matrix, k) sum += weight_of(entry->value) * key[entry->variable];
        if (sum != 0) key[k] = kt_mixed(key[k] + kt_mixed(sum));
    }
}

/* The rows, or the columns. */
typedef struct side {
    kt_slice slice;
    kt_index left;
    double colours;
} side;

/* The sample is of the keys whose lowest bits are 0, so it holds all of a colour or none. */
static double estimate_colours(const side *s, const uint64_t *key)
{
    uint64_t stride = 1;
    while (stride * SAMPLE < (uint64_t)s->left) stride *= 2;
    uint64_t seen[SAMPLE_SLOTS / 64] = {0};
    kt_index count = 0;
    for (kt_index k = s->slice.begin; k < s->slice.end; k++) {
        if (key[k] & (stride - 1)) continue;
        const uint64_t slot = (key[k] >> 32) % SAMPLE_SLOTS;
        count += !(seen[slot / 64] >> slot % 64 & 1);
        seen[slot / 64] |= (uint64_t)1 << slot % 64;
    }
    return (double)count * (double)stride;
}

/* Returns how many variables are left. The others share one key. */
static kt_index hash_data(const kt_presolver *p, kt_slice slice, uint64_t *key)
{
    kt_index left = 0;
    KT_PREFAULT(p->poller, key + slice.begin, slice.end - slice.begin);
    KT_FOR_POLLED (k, slice, p->poller, reduction(+ : left)) {
        key[k] = p->state[k].removed ? 1 : hash_of_data(p, k);
        left += !p->state[k].removed;
    }
    return left;
}

/* Gives equal keys to the members of each class. Returns false if there are too many keys. Once
 * nearly all rows differ, only duplicate columns can be alike, and the other way round. */
static bool hash_in_rounds(const kt_presolver *p, uint64_t *key, kt_index most)
{
    side sides[] = {{.slice = kt_all_rows(p)}, {.slice = kt_all_columns(p)}};
    double before = 0;
    for (int round = 0; round <= MAX_ROUNDS && !p->poller->has_stopped; round++) {
        for (side *s = sides; s < sides + KT_LENGTH(sides); s++) {
            if (round == 0)
                s->left = hash_data(p, s->slice, key);
            else
                hash_neighbours(p, s->slice, key);
            s->colours = estimate_colours(s, key);
            if (sides[0].colours + sides[1].colours > most ||
                s->colours > fmax(NEARLY_ALL * s->left, FEW_COLOURS))
                return false;
        }
        if (sides[0].colours + sides[1].colours < MIN_GROWTH * before) break;
        before = sides[0].colours + sides[1].colours;
    }
    return !p->poller->has_stopped;
}

/* ---- Hopcroft's refinement. The smaller part of a split class gets the new colour, and each
 * colour splits its neighbours once. So an entry is visited O(log n) times, however long a chain is
 * ---- */

typedef struct refinement {
    const kt_presolver *p;
    kt_colouring c;
    uint64_t *key;     /* by variable; 0 between splits */
    kt_index *place;   /* by variable: where it is in c.members */
    kt_index *keyed;   /* by class: how many of its members, at its end, have a key */
    kt_index *touched; /* the variables next to the splitter, and then their classes */
    bool *is_touched;  /* by variable */
} refinement;

static void move_to(const refinement *r, kt_index variable, kt_index place)
{
    const kt_index other = r->c.members[place];
    r->c.members[r->place[other] = r->place[variable]] = other;
    r->c.members[r->place[variable] = place] = variable;
}

/* Cuts a class after so many members. */
static void cut(refinement *r, kt_index colour, kt_index front)
{
    const kt_class whole = r->c.classes[colour];
    const kt_class parts[] = {{whole.first, front}, {whole.first + front, whole.size - front}};
    const bool is_front_larger = parts[0].size >= parts[1].size;
    const kt_class smaller = parts[is_front_larger];
    r->c.classes[colour] = parts[!is_front_larger];
    for (kt_index k = 0; k < smaller.size; k++)
        r->c.colour[r->c.members[smaller.first + k]] = r->c.count;
    r->c.classes[r->c.count++] = smaller;
}

/* Cuts a class by one bit of its keys after another, until what keeps the colour has one key. */
static void cut_by_keys(refinement *r, kt_index colour)
{
    const kt_class *own = &r->c.classes[colour];
    while (kt_poll(r->p->poller, own->size)) {
        const kt_index *member = r->c.members + own->first;
        uint64_t differing = 0;
        for (kt_index k = 1; k < own->size; k++) differing |= r->key[member[k]] ^ r->key[member[0]];
        if (!differing) break;
        const uint64_t bit = differing & -differing;
        kt_index front = 0;
        for (kt_index k = 0; k < own->size; k++)
            if (r->key[member[k]] & bit) move_to(r, member[k], own->first + front++);
        cut(r, colour, front);
    }
    for (kt_index k = 0; k < own->size; k++) r->key[r->c.members[own->first + k]] = 0;
}

/* Splits a class into one for each key. Only so many members at its end have a key other than 0. */
static void split(refinement *r, kt_index colour, kt_index keyed)
{
    const kt_index first_new = r->c.count;
    const kt_index plain = r->c.classes[colour].size - keyed;
    if (plain > 0) cut(r, colour, plain);
    if (plain < keyed) cut_by_keys(r, colour);
    for (kt_index part = first_new; part < r->c.count; part++) cut_by_keys(r, part);
}

/* Sets each neighbour's key to the weight of its entries in the splitter. Returns their number. */
static kt_index weigh_neighbours(const refinement *r, kt_class splitter)
{
    const kt_dynamic *matrix = &r->p->matrix;
    kt_index count = 0;
    for (kt_index k = 0; k < splitter.size; k++) {
        const kt_index member = r->c.members[splitter.first + k];
        if (!kt_poll(r->p->poller, kt_length_of(matrix, member))) return 0;
        KT_FOR_ENTRIES (entry, matrix, member) {
            r->key[entry->variable] += weight_of(entry->value);
            r->touched[count] = entry->variable;
            count += !r->is_touched[entry->variable];
            r->is_touched[entry->variable] = true;
        }
    }
    return count;
}

static void split_neighbours(refinement *r, kt_index splitter)
{
    const kt_index neighbours = weigh_neighbours(r, r->c.classes[splitter]);
    kt_index classes = 0;
    for (kt_index k = 0; k < neighbours; k++) {
        const kt_index variable = r->touched[k];
        const kt_index colour = r->c.colour[variable];
        const kt_class own = r->c.classes[colour];
        r->is_touched[variable] = false;
        if (own.size == 1 || r->key[variable] == 0) continue;
        if (r->keyed[colour] == 0) r->touched[classes++] = colour;
        move_to(r, variable, own.first + own.size - ++r->keyed[colour]);
    }
    for (kt_index k = 0; k < classes; k++) {
        split(r, r->touched[k], r->keyed[r->touched[k]]);
        r->keyed[r->touched[k]] = 0;
    }
}

/* Makes the variables that are left in a slice into classes by their keys. */
static void add_classes(refinement *r, kt_slice slice, kt_index *listed)
{
    const kt_index first = *listed;
    for (kt_index k = slice.begin; k < slice.end; k++) {
        if (r->p->state[k].removed) continue;
        r->c.colour[k] = r->c.count;
        r->c.members[r->place[k] = (*listed)++] = k;
    }
    if (*listed == first) return;
    r->c.classes[r->c.count++] = (kt_class){first, *listed - first};
    split(r, r->c.count - 1, *listed - first);
}

static void refine(refinement *r, kt_index most)
{
    kt_index listed = 0;
    add_classes(r, kt_all_columns(r->p), &listed);
    add_classes(r, kt_all_rows(r->p), &listed);
    for (kt_index splitter = 0; splitter < r->c.count; splitter++) {
        if (r->c.count > most || r->p->poller->has_stopped) return;
        split_neighbours(r, splitter);
    }
}

kt_colouring kt_refine_colours(kt_pool *pool, const kt_presolver *p, kt_index most)
{
    kt_pool scratch = {0};
    refinement r = {p, .key = KT_NEW(&scratch, uint64_t, p->variables)};
    if (!scratch.failed && hash_in_rounds(p, r.key, most)) {
        r.c.classes = KT_NEW(pool, kt_class, p->variables_left);
        r.c.members = KT_NEW(pool, kt_index, p->variables_left);
        r.c.colour = KT_NEW(pool, kt_index, p->variables);
        r.place = KT_NEW(&scratch, kt_index, p->variables);
        r.keyed = KT_NEW(&scratch, kt_index, p->variables_left);
        r.touched = KT_NEW(&scratch, kt_index, p->variables_left + 1);
        r.is_touched = KT_NEW(&scratch, bool, p->variables);
        if (!scratch.failed && !pool->failed) refine(&r, most);
    }
    pool->failed |= scratch.failed;
    kt_pool_free(&scratch);
    return r.c.count <= most ? r.c : (kt_colouring){0};
}
