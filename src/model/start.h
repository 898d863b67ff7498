/* A guess at a model's solution, or at its optimal basis, for a solve to start from. */
#ifndef KT_MODEL_START_H
#define KT_MODEL_START_H

#include "model/model.h"

/* All zeros is none. */
typedef struct kt_start {
    kt_pool pool;
    const double *point;  /* x, then y, with NaN where they are not known; NULL if nothing is */
    const uint8_t *basis; /* a kt_basis_status by column, then by row; or NULL */
    bool basis_is_given;  /* by the user, for these very rows and columns */
    bool is_newer;        /* than the latest solution */
    double *point_room;   /* what those two point to, kept so that a re-solve allocates neither */
    uint8_t *basis_room;
} kt_start;

/* Makes room for a point and a basis of the model, unless there is some. The start stays. */
kt_error kt_reserve_start(kt_start *start, const kt_model *model, kt_context *context);

/* These need that room. The first copies two vectors, either of which may be NULL, and drops the
 * basis. The second leaves the point. */
void kt_store_point(kt_start *start, const kt_model *model, const double *primal,
                    const double *row_dual);
void kt_store_basis(kt_start *start, const kt_model *model, const uint8_t *basis);

void kt_start_free(kt_start *start);

#endif
