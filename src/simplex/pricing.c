#include "simplex/pricing.h"

#include <math.h>
#include <string.h>

kt_pricing kt_pricing_new(kt_pool *pool, kt_index capacity)
{
    return (kt_pricing){.score = KT_NEW(pool, double, capacity),
                        .list = KT_NEW(pool, kt_index, (kt_count)capacity + 1),
                        .is_listed = KT_NEW(pool, bool, capacity)};
}

void kt_reset_pricing(kt_pricing *pricing, kt_index count)
{
    for (kt_index k = 0; k < pricing->length; k++) pricing->is_listed[pricing->list[k]] = false;
    pricing->length = 0;
    pricing->count = count;
    pricing->cutoff = INFINITY;
}

/* Drops from the list what is no longer above the cut-off. */
static kt_index best_listed(kt_pricing *p)
{
    kt_index best = -1;
    double greatest = 0;
    kt_index kept = 0;
    for (kt_index place = 0; place < p->length; place++) {
        const kt_index k = p->list[place];
        const double score = p->score[k];
        p->list[kept] = k;
        kept += p->is_listed[k] = score > p->cutoff;
        if (score <= greatest) continue;
        greatest = score;
        best = k;
    }
    p->length = kept;
    return kept > 0 ? best : -1;
}

/* A power of two, just below which about `wanted` of the listed scores lie higher. */
static double cutoff_for(const kt_pricing *p, kt_index wanted)
{
    enum { EXPONENTS = 2048, MANTISSA_BITS = 52, BIAS = 1023 };
    kt_index count[EXPONENTS] = {0};
    for (kt_index place = 0; place < p->length; place++) {
        uint64_t bits = 0;
        memcpy(&bits, &p->score[p->list[place]], sizeof bits);
        count[(bits >> MANTISSA_BITS) % EXPONENTS]++;
    }
    int exponent = EXPONENTS - 1;
    for (kt_index above = count[exponent]; exponent > 0 && above < wanted;)
        above += count[--exponent];
    return exponent > 0 ? nextafter(ldexp(1, exponent - BIAS), 0) : 0;
}

static kt_index rebuild_list(kt_pricing *p)
{
    kt_reset_pricing(p, p->count);
    kt_index length = 0;
    for (kt_index k = 0; k < p->count; k++) {
        p->list[length] = k;
        length += p->score[k] > 0;
    }
    p->length = length;
    const kt_index wanted = 32 + (kt_index)sqrt(p->count) / 2;
    p->cutoff = length > 4 * wanted ? cutoff_for(p, wanted) : 0;
    const kt_index best = best_listed(p);
    p->max_length = 2 * p->length + 8 * wanted;
    return best;
}

kt_index kt_best_score(kt_pricing *pricing)
{
    const kt_index best = best_listed(pricing);
    if (pricing->length > pricing->max_length || (best < 0 && pricing->cutoff > 0))
        return rebuild_list(pricing);
    return best;
}
