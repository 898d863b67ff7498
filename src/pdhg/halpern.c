#include "pdhg/halpern.h"

kt_error kt_halpern_init(kt_halpern *halpern, const kt_problem *problem, kt_executor *executor)
{
    *halpern = (kt_halpern){.problem = problem, .executor = executor};
    kt_pdhg_vectors *v = &halpern->vectors;
    double **by_variable[] = {&v->weight,          &v->point,  &v->anchor,
                              &v->reflected,       &v->output, &halpern->lower_room,
                              &halpern->upper_room};
    for (int k = 0; k < KT_LENGTH(by_variable); k++)
        *by_variable[k] = kt_new_vector(executor, KT_VARIABLES);
    halpern->cost_room = kt_new_vector(executor, KT_COLUMNS);
    return executor->allocation_error;
}

kt_error kt_load_data(kt_halpern *h)
{
    const kt_problem *problem = h->problem;
    kt_pdhg_vectors *v = &h->vectors;
    h->measures = (kt_pdhg_measures){0};
    KT_TRY(kt_mirror_on_executor(h->executor, KT_COLUMNS, h->cost_room, problem->cost, &v->cost));
    KT_TRY(
        kt_mirror_on_executor(h->executor, KT_VARIABLES, h->lower_room, problem->lower, &v->lower));
    return kt_mirror_on_executor(h->executor, KT_VARIABLES, h->upper_room, problem->upper,
                                 &v->upper);
}

kt_pdhg_vectors kt_vectors_of(const kt_halpern *halpern, kt_extent extent)
{
    const kt_pdhg_vectors *v = &halpern->vectors;
    const kt_index first = kt_extent_start(halpern->problem, extent);
    return (kt_pdhg_vectors){
        v->cost,          v->lower + first,  v->upper + first,     v->weight + first,
        v->point + first, v->anchor + first, v->reflected + first, v->output + first};
}

kt_error kt_start_halpern(kt_halpern *halpern)
{
    kt_executor *executor = halpern->executor;
    KT_TRY(executor->ops->launch(executor, &kt_project_start_kernel, &halpern->vectors, NULL));
    return kt_move_anchor(halpern);
}

kt_error kt_move_anchor(kt_halpern *halpern)
{
    kt_executor *executor = halpern->executor;
    const kt_pdhg_vectors *v = &halpern->vectors;
    halpern->since_restart = 0;
    KT_TRY(executor->ops->copy(executor, KT_VARIABLES, v->point, v->output));
    return executor->ops->copy(executor, KT_VARIABLES, v->anchor, v->output);
}

/* (1): tau for the columns, and sigma for the rows. */
static double step_size_of(const kt_halpern *h, kt_extent half)
{
    return half == KT_COLUMNS ? h->step_size / h->primal_weight : h->step_size * h->primal_weight;
}

kt_error kt_take_iterations(kt_halpern *h, int *count)
{
    kt_scalars scalars[KT_MAX_REPETITIONS];
    for (int i = 0; i < *count; i++)
        scalars[i] = (kt_scalars){{[KT_PRIMAL_STEP_SIZE] = step_size_of(h, KT_COLUMNS),
                                   [KT_DUAL_STEP_SIZE] = step_size_of(h, KT_ROWS),
                                   [KT_ANCHOR_SHARE] = 1 / (h->since_restart + i + 2)}};
    const kt_pdhg_vectors x = kt_vectors_of(h, KT_COLUMNS);
    const kt_pdhg_vectors y = kt_vectors_of(h, KT_ROWS);
    const kt_sweep sweeps[] = {{&kt_primal_step_kernel, y.point, &x},
                               {&kt_dual_step_kernel, x.reflected, &y}};
    KT_TRY(h->executor->ops->repeat(h->executor, sweeps, scalars, count));
    h->since_restart += *count;
    return KT_OK;
}

/* A variable's point is read and written, its anchor and weight are read, and so is the product's
 * input. A column also has a cost and a reflected point. */
double kt_iteration_bytes(const kt_halpern *halpern)
{
    const kt_problem *problem = halpern->problem;
    double doubles = 5.0 * problem->variables + 2.0 * problem->columns;
    for (kt_index k = 0; k < problem->variables; k++)
        doubles += isfinite(problem->lower[k]) +
                   (isfinite(problem->upper[k]) && problem->upper[k] != problem->lower[k]);
    return halpern->executor->sweep_bytes + doubles * sizeof(double);
}

/* ---- Measures ---- */

/* Waits for every reduction that is queued. */
static kt_error measure_residuals(kt_halpern *h, double *output_coupling)
{
    kt_executor *executor = h->executor;
    const kt_pdhg_vectors x = kt_vectors_of(h, KT_COLUMNS);
    const kt_pdhg_vectors y = kt_vectors_of(h, KT_ROWS);
    kt_reductions columns;
    kt_reductions rows;
    KT_TRY(executor->ops->sweep(executor, (kt_sweep){&kt_dual_residual_kernel, y.output, &x},
                                &columns));
    KT_TRY(executor->ops->sweep(executor, (kt_sweep){&kt_primal_residual_kernel, x.output, &y},
                                &rows));
    KT_TRY(executor->ops->collect(executor));
    kt_pdhg_measures *m = &h->measures;
    m->cost_norm = sqrt(columns.sum[KT_SUM_DATA]);
    m->bound_norm = sqrt(rows.sum[KT_SUM_DATA]);
    m->dual_residual = sqrt(columns.sum[KT_SUM_RESIDUAL]) / (1 + m->cost_norm);
    m->primal_residual = sqrt(rows.sum[KT_SUM_RESIDUAL]) / (1 + m->bound_norm);
    m->worst_residual[KT_COLUMNS] = rows.max[KT_MAX_RESIDUAL];
    m->worst_residual[KT_ROWS] = columns.max[KT_MAX_RESIDUAL];
    m->primal_objective = columns.sum[KT_SUM_PRIMAL_OBJECTIVE];
    m->dual_objective = columns.sum[KT_SUM_DUAL_OBJECTIVE] + rows.sum[KT_SUM_DUAL_OBJECTIVE];
    *output_coupling = rows.sum[KT_SUM_OUTPUT_COUPLING];
    return KT_OK;
}

kt_error kt_measure_output(kt_halpern *halpern)
{
    double unused = 0;
    return measure_residuals(halpern, &unused);
}

kt_error kt_measure_step(kt_halpern *h)
{
    kt_executor *executor = h->executor;
    const kt_pdhg_vectors x = kt_vectors_of(h, KT_COLUMNS);
    const kt_pdhg_vectors y = kt_vectors_of(h, KT_ROWS);
    kt_reductions step[KT_VARIABLES];
    KT_TRY(executor->ops->sweep(executor,
                                KT_SWEEP(primal_trial, y.point, x, step_size_of(h, KT_COLUMNS)),
                                &step[KT_COLUMNS]));
    KT_TRY(executor->ops->sweep(
        executor, KT_SWEEP(dual_trial, x.reflected, y, step_size_of(h, KT_ROWS)), &step[KT_ROWS]));
    double output_coupling = 0;
    KT_TRY(measure_residuals(h, &output_coupling));

    /* dy'A dx, since dx is the reflected point less the output. */
    const double coupling = step[KT_ROWS].sum[KT_SUM_COUPLING] - output_coupling;
    const double square = h->primal_weight * step[KT_COLUMNS].sum[KT_SUM_MOVE] +
                          step[KT_ROWS].sum[KT_SUM_MOVE] / h->primal_weight -
                          2 * h->step_size * coupling;
    h->measures.fixed_point_error = sqrt(fabs(square));
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        h->measures.move[half] = sqrt(step[half].sum[KT_SUM_MOVE]);
        h->measures.from_anchor[half] = sqrt(step[half].sum[KT_SUM_FROM_ANCHOR]);
    }
    return KT_OK;
}
