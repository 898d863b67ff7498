/* A model cut down to some of its bounds. Variables are the columns and then the rows, and an array
 * of sides holds a kt_sides for each variable of the whole model. */
#ifndef KT_ANALYSIS_SUBSYSTEM_H
#define KT_ANALYSIS_SUBSYSTEM_H

#include "model/model.h"

typedef struct kt_subsystem {
    const kt_model *whole;
    kt_model model;   /* has no costs */
    kt_index *origin; /* by variable, that of the whole model */
} kt_subsystem;

static inline kt_index kt_variable_count(const kt_model *model)
{
    return model->columns + model->rows;
}

static inline int kt_side_count(uint8_t sides)
{
    return sides == KT_SIDES_BOTH ? 2 : sides != KT_SIDES_NONE;
}

/* The sides on which a variable has a finite bound. */
uint8_t kt_finite_sides(const kt_model *model, kt_index variable);

/* Keeps the rows that have a member, and the columns that have a member or an entry in those rows.
 * Even after an error, kt_model_free is due on the subsystem's model. */
kt_error kt_cut_subsystem(kt_subsystem *subsystem, const kt_model *whole, const uint8_t *sides,
                          kt_context *context);

/* Gives a variable of the subsystem the whole model's bounds on these sides, and no others. */
void kt_set_sides(const kt_subsystem *subsystem, kt_index variable, uint8_t sides);

/* Gives it the names that the whole model has in a file. */
kt_error kt_name_subsystem(kt_subsystem *subsystem, kt_context *context);

#endif
