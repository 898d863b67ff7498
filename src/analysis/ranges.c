#include "analysis/analysis.h"

#include "simplex/ranging.h"

/* The simplex in the cache mostly has this basis, and its factors. */
static kt_error prepare(const kt_job *job, const uint8_t *basis)
{
    kt_context quiet;
    kt_context_init(&quiet);
    if (!kt_load_simplex(&job->cache->simplex, job->model)) return KT_OUT_OF_MEMORY(job->context);
    kt_simplex *s = job->cache->simplex;
    s->run = (kt_simplex_run){.context = &quiet, .factor_bytes = INFINITY};
    kt_simplex_end end = kt_set_simplex_basis(s, basis);
    if (!end && !s->run.repairs) end = kt_begin_ranging(s);
    s->run.context = NULL;
    if (end == KT_SIMPLEX_NO_MEMORY) {
        kt_drop_simplex(job->cache);
        return KT_OUT_OF_MEMORY(job->context);
    }
    if (!s->run.repairs) return KT_OK;
    return KT_FAIL(job->context, KT_ERROR_UNAVAILABLE,
                   "the basis is too nearly singular for ranging");
}

static void find_range(const kt_job *job, bool of_row, kt_index k, kt_bounds ranges, kt_index place)
{
    const kt_interval range = (of_row ? kt_rhs_range : kt_cost_range)(job->cache->simplex, k);
    ranges.lower[place] = 0 + range.lower;
    ranges.upper[place] = 0 + range.upper;
}

kt_error kt_find_ranges(const kt_job *job, const uint8_t *basis, bool of_rows, kt_index count,
                        const kt_index *index, kt_bounds ranges)
{
    KT_TRY(prepare(job, basis));
    for (kt_index place = 0; place < count; place++)
        find_range(job, of_rows, index ? index[place] : place, ranges, place);
    return KT_OK;
}

kt_error kt_find_all_ranges(const kt_job *job, kt_solution *solution)
{
    const kt_index n = job->model->columns;
    const kt_index variables = n + job->model->rows;
    const kt_bounds all = {KT_NEW(&solution->pool, double, variables),
                           KT_NEW(&solution->pool, double, variables)};
    if (!all.lower || !all.upper) return KT_OUT_OF_MEMORY(job->context);
    kt_enter_phase(job->context, KT_PHASE_SIMPLEX);
    const kt_error error = prepare(job, solution->basis);
    if (error == KT_ERROR_MEMORY) return error;
    kt_heartbeat heartbeat = kt_heartbeat_new(job->context);
    kt_index k = 0;
    for (; !error && k < variables && !kt_must_stop(job->context); k++) {
        find_range(job, k >= n, k < n ? k : k - n, all, k);
        kt_show_progress(&heartbeat, "Ranging   has done %d of %d", k, variables);
    }
    if (error || k < variables) {
        kt_log(job->context, KT_LOG_WARNING, "there are no ranges: %s",
               error ? job->context->message : "the solve was stopped first");
        return KT_OK;
    }
    solution->cost_range = all;
    solution->rhs_range = (kt_bounds){all.lower + n, all.upper + n};
    return KT_OK;
}
