/* Bounds that contradict each other only by a rounding error, as 0.1 + 0.2 and 0.3 do. */
#ifndef KT_MODEL_ROUNDING_H
#define KT_MODEL_ROUNDING_H

#include "model/model.h"

/* The model as it is solved: such bounds meet, and an empty row that misses its bound so holds. It
 * warns of both, unless the context is NULL. The result is the model itself if there are none.
 * Otherwise it comes from the pool, and shares the model's arrays but for the bounds: check
 * pool->failed. */
const kt_model *kt_without_rounding_errors(kt_pool *pool, const kt_model *model, double tolerance,
                                           const kt_context *context);

#endif
