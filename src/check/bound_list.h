/* Lists bounds in the log. A long list is grouped by the stems of the names, so that a bound that
 * is alone of its kind is not lost among a thousand of another. */
#ifndef KT_CHECK_BOUND_LIST_H
#define KT_CHECK_BOUND_LIST_H

#include "check/largest_terms.h"

typedef struct kt_listed_bound {
    kt_term term;
    bool is_upper;
} kt_listed_bound;

/* Sorts the bounds by weight, and logs them all if they fit in so many lines. Otherwise it logs the
 * heaviest of each group, and counts the rest; that may take twice the lines. */
void kt_log_bounds(const kt_context *context, const kt_model *model, kt_listed_bound *bounds,
                   kt_count count, int lines);

#endif
