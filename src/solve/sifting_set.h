/* The columns that sifting works on. Each of the others rests at its lower bound, which is 0. */
#ifndef KT_SOLVE_SIFTING_SET_H
#define KT_SOLVE_SIFTING_SET_H

#include "model/model.h"
#include "presolve/poller.h"

typedef struct kt_priced_column {
    double reduced_cost;
    kt_index column;
} kt_priced_column;

typedef struct kt_sifting_set {
    const kt_model *model;
    kt_poller *poller; /* once it has stopped, what the functions leave means nothing */
    bool *is_member;   /* by column */
    /* By column, as for a minimisation; 0 if it is negative by too little to count. */
    double *reduced_cost;
    double *row_size;       /* by row: its largest absolute entry */
    kt_priced_column *best; /* work space: a short sorted list for each row */
} kt_sifting_set;

/* An empty column has no row to bring it in. */
static inline bool kt_may_rest(const kt_model *model, kt_index column)
{
    return model->column.lower[column] == 0 && model->column.upper[column] > 0 &&
           kt_sparse_length(&model->matrix, column) > 0;
}

/* Starts with the columns that cannot rest, each row's cheapest, and a sample of the others. Takes
 * its arrays from the pool: check pool->failed. */
kt_sifting_set kt_sifting_set_new(kt_pool *pool, const kt_model *model, kt_poller *poller);

/* The members in their order, and then an elastic column for each finite bound of a row, at this
 * cost. It shares the rows' bounds with the whole model. Check its pool. */
kt_model kt_restricted_model(const kt_sifting_set *set, double penalty);

/* From the restricted model's x to the whole model's. */
void kt_spread_members(const kt_sifting_set *set, const double *restricted, double *x);

/* Sets the reduced costs for these multipliers. Returns the number of resting columns with
 * z < -tolerance * the magnitude of its terms. */
kt_index kt_price_columns(const kt_sifting_set *set, const double *y, double tolerance);

/* The members that could rest, but are nearer to their upper bounds. */
kt_index kt_count_at_upper_bounds(const kt_sifting_set *set, const double *x);

/* Lets the members rest whose value is small beside their reduced cost. */
void kt_drop_idle_columns(const kt_sifting_set *set, const double *x);

/* Adds each row's best columns, and all that would improve the objective if those are few. */
void kt_add_priced_columns(const kt_sifting_set *set, kt_index improving);

#endif
