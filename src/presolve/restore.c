/* The way back from the method's point to the user's model. */
#include "presolve/reduction.h"

/* out[origin] = factor * unit * point over a range of nodes, and 0 elsewhere. */
typedef struct node_range {
    kt_index begin;
    kt_index end;
    kt_index out_length;
} node_range;

static node_range column_nodes(const kt_reduction *reduction)
{
    return (node_range){0, reduction->problem.columns, reduction->model->columns};
}

static node_range row_nodes(const kt_reduction *reduction)
{
    return (node_range){reduction->problem.columns, reduction->problem.nodes,
                        reduction->model->rows};
}

static void unscale(const kt_reduction *reduction, node_range range, const double *point,
                    double factor, double noise, double *out)
{
    double largest = 0;
    for (kt_index k = range.begin; k < range.end; k++)
        if (fabs(point[k]) > largest) largest = fabs(point[k]);
    memset(out, 0, (size_t)range.out_length * sizeof *out);
    for (kt_index k = range.begin; k < range.end; k++)
        if (!(fabs(point[k]) < noise * largest))
            out[reduction->origin[k]] = factor * point[k] * reduction->unit[k];
}

static double clamp(double value, double lower, double upper)
{
    if (value < lower) return lower;
    return value > upper ? upper : value;
}

void kt_restore_primal(const kt_reduction *reduction, const double *point, double tau, double *x)
{
    const kt_model *model = reduction->model;
    unscale(reduction, column_nodes(reduction), point, 1 / tau, 0, x);
    for (kt_index j = 0; j < model->columns; j++)
        x[j] = clamp(x[j], model->column.lower[j], model->column.upper[j]);
}

/* The method's y is positive on an upper limit, and it always minimises. */
void kt_restore_dual(const kt_reduction *reduction, const double *point, double tau, double *y)
{
    unscale(reduction, row_nodes(reduction), point, -reduction->model->sense / tau, 0, y);
}

void kt_restore_primal_ray(const kt_reduction *reduction, const double *point, double noise,
                           double *ray)
{
    const kt_model *model = reduction->model;
    unscale(reduction, column_nodes(reduction), point, 1, noise, ray);
    for (kt_index j = 0; j < model->columns; j++)
        ray[j] = clamp(ray[j], isinf(model->column.lower[j]) ? -INFINITY : 0,
                       isinf(model->column.upper[j]) ? INFINITY : 0);
}

void kt_restore_dual_ray(const kt_reduction *reduction, const double *point, double noise,
                         double *ray)
{
    unscale(reduction, row_nodes(reduction), point, -1, noise, ray);
}
