/* The elastic LP lets each row miss its bound by t times its largest entry w, and minimises t:
 *
 *     minimise t   subject to   a'x + w t >= lower,   or   a'x - w t <= upper.
 *
 * Its duals are the rays with sum w |y| = 1, and its optimal basis gives a vertex of them, whose
 * support is irreducible (Gleeson and Ryan). That vertex has the greatest gain, so its
 * infeasibility is the least likely to be lost in a tolerance, and like any least 1-norm it tends
 * to be sparse. */
#include "analysis/iis.h"

static double *with_one_more(kt_pool *pool, const double *values, kt_index count, double last)
{
    double *longer = KT_NEW(pool, double, (kt_count)count + 1);
    if (!longer) return NULL;
    memcpy(longer, values, (size_t)count * sizeof *values);
    longer[count] = last;
    return longer;
}

/* The last column is t. Each row must have one bound. Check pool->failed. */
static kt_model elastic_model(kt_pool *pool, const kt_model *model)
{
    const kt_sparse *a = &model->matrix;
    const kt_index n = model->columns;
    const kt_count entries = kt_sparse_entries(a);
    const double *largest_entry = kt_sparse_inner_max(pool, a);
    const kt_model elastic = {.rows = model->rows,
                              .columns = n + 1,
                              .sense = 1,
                              .cost = with_one_more(pool, model->cost, n, 1),
                              .matrix =
                                  kt_sparse_new(pool, n + 1, model->rows, entries + model->rows),
                              .row = model->row,
                              .column = {with_one_more(pool, model->column.lower, n, -INFINITY),
                                         with_one_more(pool, model->column.upper, n, INFINITY)}};
    if (pool->failed) return elastic;
    const kt_sparse *e = &elastic.matrix;
    memcpy(e->start, a->start, ((size_t)n + 1) * sizeof *a->start);
    memcpy(e->index, a->index, (size_t)entries * sizeof *a->index);
    memcpy(e->value, a->value, (size_t)entries * sizeof *a->value);
    for (kt_index i = 0; i < model->rows; i++) {
        const double weight = largest_entry[i] > 0 ? largest_entry[i] : 1;
        e->index[entries + i] = i;
        e->value[entries + i] = isfinite(model->row.lower[i]) ? weight : -weight;
    }
    e->start[n + 1] = entries + model->rows;
    return elastic;
}

/* With t, the members' normals are independent if all are nonbasic. Without it they have at most
 * one dependence. */
static kt_error take_duals(kt_iis_search *search, const kt_solution *optimum)
{
    bool is_certified = false;
    KT_TRY(kt_shrink_to_ray(search, optimum->vector[KT_ROW_DUAL], &is_certified));
    const kt_index elastic_columns = search->subsystem.model.columns + 1;
    if (is_certified && optimum->is_vertex)
        kt_prove_by_rank(search, optimum->basis, optimum->basis + elastic_columns, 0);
    return KT_OK;
}

kt_error kt_shrink_to_vertex(kt_iis_search *search)
{
    KT_TRY(kt_cut_to_members(search));
    kt_options options = *search->job->options;
    options.crossover = KT_CROSSOVER_ON;
    kt_pool pool = {0};
    const kt_model elastic = elastic_model(&pool, &search->subsystem.model);
    const kt_job job = {.model = &elastic, .options = &options};
    kt_solution solution = {0};
    kt_error error = pool.failed ? KT_OUT_OF_MEMORY(search->job->context)
                                 : kt_run_iis_job(search, job, &solution);
    if (!error && solution.status == KT_OPTIMAL) error = take_duals(search, &solution);
    kt_clear_cache(&search->cache);
    kt_solution_free(&solution);
    kt_pool_free(&pool);
    return error;
}
