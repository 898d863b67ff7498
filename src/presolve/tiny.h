/* Tiny coefficients: numbers that a program meant to be 0, and left as rounding errors. If kept
 * they skew the scaling, and let a row such as x + 1e-17 y <= 0 forbid y > 0. */
#ifndef KT_PRESOLVE_TINY_H
#define KT_PRESOLVE_TINY_H

#include "model/model.h"
#include "presolve/poller.h"

/* If the model has tiny entries, costs or row bounds, points it to copies without them, taken from
 * the pool, and returns true. Check pool->failed. */
bool kt_drop_tiny(kt_pool *pool, kt_model *model, kt_poller *poller);

#endif
