/* Finds the greatest of many scores, of which an iteration changes few. Those above a cut-off are
 * in a short list, and all are scanned only when that runs out or grows long. */
#ifndef KT_SIMPLEX_PRICING_H
#define KT_SIMPLEX_PRICING_H

#include "base/pool.h"

typedef struct kt_pricing {
    kt_index count;
    double *score; /* 0 for one that cannot be chosen */
    double cutoff; /* infinite if the list is not kept */
    kt_index length;
    kt_index max_length;
    kt_index *list;
    bool *is_listed;
} kt_pricing;

/* For up to so many scores. Check pool->failed. */
kt_pricing kt_pricing_new(kt_pool *pool, kt_index capacity);

/* Call it before all the first `count` scores are set afresh. */
void kt_reset_pricing(kt_pricing *pricing, kt_index count);

static inline void kt_set_score(kt_pricing *pricing, kt_index k, double score)
{
    pricing->score[k] = score;
    if (score <= pricing->cutoff || pricing->is_listed[k]) return;
    pricing->is_listed[k] = true;
    pricing->list[pricing->length++] = k;
}

/* The one with the greatest score, or -1 if all are 0. */
kt_index kt_best_score(kt_pricing *pricing);

#endif
