#include "solve/vertex.h"

#include "base/memory.h"
#include "simplex/certify.h"
#include "simplex/crossover.h"

/* A problem of up to this size starts on the simplex, if a vertex is wanted. */
enum { SMALL_ROWS = 400, SMALL_NONZEROS = 10000 };

/* Even dense factors of this order fit any machine. */
enum { ROWS_THAT_FIT = 4000 };

/* A run stalls after the first number of iterations, and so many more for each variable: as the
 * last resort; with a rival; and with a rival, from the basis of an earlier solve. */
typedef struct budget {
    double least;
    double per_variable;
} budget;
static const budget ALONE = {1e5, 200};
static const budget WITH_RIVAL = {1e4, 1};
static const budget HOT_WITH_RIVAL = {5e3, 0.05};

bool kt_wants_vertex(const kt_options *options)
{
    return options->crossover == KT_CROSSOVER_ON || options->method == KT_METHOD_SIMPLEX ||
           options->ranging;
}

kt_error kt_check_vertex_options(const kt_options *options, kt_context *context)
{
    const bool is_simplex = options->method == KT_METHOD_SIMPLEX;
    const char *asker = is_simplex ? "method" : options->ranging ? "ranging" : "crossover";
    const char *other = options->step.mu > 0 ? "mu" : options->partition ? "partition" : NULL;
    if (!other && !is_simplex && options->crossover == KT_CROSSOVER_OFF) other = "crossover";
    if (!other && is_simplex && options->backend > KT_BACKEND_CPU) other = "backend";
    if (other && kt_wants_vertex(options))
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "this value of '%s' needs the simplex, which that of '%s' rules out", asker,
                       other);
    for (int k = 0; is_simplex && kt_interior_point_option(options, k); k++)
        kt_log(context, KT_LOG_WARNING, "option '%s' has no effect on the method simplex",
               kt_interior_point_option(options, k));
    return KT_OK;
}

bool kt_suits_simplex(const kt_problem *problem)
{
    return kt_extent_length(problem, KT_ROWS) <= SMALL_ROWS &&
           kt_sparse_entries(&problem->off_diagonal) / 2 <= SMALL_NONZEROS;
}

/* ---- A run ---- */

typedef struct run {
    const kt_job *job;
    kt_incumbent *incumbent;
    kt_simplex_start start;
    kt_simplex_run state;
    uint8_t *basis; /* by the model's variable */
    double *point;  /* work space, as long as that */
} run;

static double least_bytes(const kt_model *model)
{
    return kt_simplex_bytes(model->rows, model->columns, (double)kt_sparse_entries(&model->matrix));
}

/* Asking for the machine's memory would take longer than a small re-solve. */
static double allowed_bytes(const kt_job *job)
{
    const double limit = job->options->memory_limit;
    return job->model->rows < ROWS_THAT_FIT ? limit : fmin(limit, kt_machine_memory());
}

static kt_simplex_run new_state(const kt_job *job, kt_simplex_start start)
{
    const budget b = !start.has_rival ? ALONE : start.presolved ? WITH_RIVAL : HOT_WITH_RIVAL;
    const int limit = job->options->iteration_limit;
    return (kt_simplex_run){job->context,
                            job->statistics,
                            .iteration_limit =
                                limit == KT_AUTO_ITERATION_LIMIT ? INFINITY : (double)limit,
                            .budget = job->statistics->iterations + b.least +
                                      b.per_variable * (job->model->columns + job->model->rows),
                            .factor_bytes = allowed_bytes(job) - least_bytes(job->model),
                            .line_iteration = -1};
}

static kt_error check_memory(const kt_job *job)
{
    const double bytes = least_bytes(job->model);
    if (bytes <= job->options->memory_limit) return KT_OK;
    char needed[KT_BYTES_TEXT_SIZE];
    char allowed[KT_BYTES_TEXT_SIZE];
    return KT_FAIL(job->context, KT_ERROR_MEMORY,
                   "out of memory: the simplex would need %s or more, but the memory limit is %s",
                   kt_format_bytes(bytes, needed),
                   kt_format_bytes(job->options->memory_limit, allowed));
}

/* ---- On the presolved problem ---- */

static kt_simplex_end solve_problem(const run *r, kt_simplex *s)
{
    kt_context *context = r->job->context;
    kt_aim_at_form(s);
    if (r->start.point) {
        kt_enter_phase(context, KT_PHASE_CROSSOVER);
        KT_UNLESS_ENDED(kt_cross_over(s, kt_crush_start(r->start.presolved, r->start.point), 1));
        kt_enter_phase(context, KT_PHASE_SIMPLEX);
    } else {
        s->run.is_cold = true;
        KT_UNLESS_ENDED(kt_set_simplex_basis(s, NULL));
    }
    return kt_optimize(s);
}

/* An engine's y is positive on an upper bound. */
static void keep_stopped_point(const run *r, const kt_simplex *s)
{
    for (kt_index k = 0; k < s->form.variables; k++)
        r->point[k] = k < s->form.columns ? s->vertex.high[k] : -s->reduced_cost[k];
    kt_keep_if_better(r->incumbent, (kt_candidate){.point = r->point, .tau = 1});
}

/* However the problem ends, its basis is a start for the model: now, or after a limit in the next
 * solve. A crossover that is stopped has none. */
static kt_simplex_end find_first_basis(run *r)
{
    kt_simplex *s = kt_simplex_of_problem(&r->start.presolved->problem);
    if (!s) return KT_SIMPLEX_NO_MEMORY;
    s->run = r->state;
    r->incumbent->presolved = r->start.presolved;
    kt_simplex_end end = solve_problem(r, s);
    r->state = s->run;
    r->state.is_cold = false;
    kt_move_vertex(s, 1, 1);
    if (end == KT_SIMPLEX_STOPPED) keep_stopped_point(r, s);
    const bool has_basis =
        end < KT_SIMPLEX_STOPPED || (end == KT_SIMPLEX_STOPPED && !r->start.point);
    if (has_basis && !kt_postsolve_basis(r->start.presolved, s->status, s->vertex.high,
                                         s->reduced_cost, r->basis))
        end = KT_SIMPLEX_NO_MEMORY;
    if (has_basis && end == KT_SIMPLEX_STOPPED) r->incumbent->solution->basis = r->basis;
    kt_simplex_free(s);
    return end < KT_SIMPLEX_STOPPED ? KT_SIMPLEX_GOES_ON : end;
}

/* ---- On the model ---- */

/* What the check has worked out from x and y differs from these by rounding alone. */
static void keep_vertex(const kt_model *model, kt_solution *solution)
{
    solution->is_vertex = true;
    for (kt_index i = 0; i < model->rows; i++) {
        const uint8_t status = solution->basis[model->columns + i];
        if (status != KT_BASIS_BASIC)
            solution->vector[KT_ROW_ACTIVITY][i] =
                kt_nonbasic_value(status, model->row.lower[i], model->row.upper[i]);
    }
}

static kt_simplex_end solve_model(run *r)
{
    const kt_job *job = r->job;
    kt_solution *solution = r->incumbent->solution;
    if (!kt_load_simplex(&job->cache->simplex, job->model)) return KT_SIMPLEX_NO_MEMORY;
    kt_simplex *s = job->cache->simplex;
    s->run = r->state;
    const bool is_hot = !r->start.presolved;
    const bool is_given = is_hot && job->basis_is_given;
    if (is_hot && !is_given) kt_keep_released_values(s, job->basis, r->basis);
    KT_UNLESS_ENDED(kt_set_simplex_basis(s, is_given ? job->basis : r->basis));
    if (is_given && s->run.repairs)
        kt_log(job->context, KT_LOG_WARNING,
               "the start basis is singular, has the wrong number of basic entries, or rests on "
               "infinite bounds; it is repaired in %d place%s",
               s->run.repairs, kt_plural(s->run.repairs));
    s->run.repairs = 0;
    r->incumbent->presolved = NULL;
    const bool has_optimum = r->incumbent->status == KT_OPTIMAL && r->start.point;
    const kt_simplex_end end = kt_certify_by_simplex(
        s, (kt_certify_request){job->model,
                                job->options->tolerance,
                                {kt_accepts, r->incumbent},
                                r->point,
                                r->basis,
                                has_optimum ? r->start.point + job->model->columns : NULL,
                                r->incumbent->status == KT_UNBOUNDED});
    if (end == KT_SIMPLEX_NO_MEMORY) return end;
    if (end >= KT_SIMPLEX_STALLED)
        kt_keep_if_better(r->incumbent, (kt_candidate){.point = r->point, .tau = 1});
    if (end == KT_SIMPLEX_STALLED) return end;
    kt_get_simplex_basis(s, s->reduced_cost, solution->basis = r->basis);
    if (end == KT_SIMPLEX_OPTIMAL) keep_vertex(job->model, solution);
    return end;
}

kt_error kt_run_simplex(const kt_job *job, kt_incumbent *incumbent, kt_simplex_start start,
                        kt_status *stop)
{
    KT_TRY(check_memory(job));
    kt_enter_phase(job->context, KT_PHASE_SIMPLEX);
    const kt_index variables = job->model->columns + job->model->rows;
    kt_pool pool = {0};
    run r = {job,
             incumbent,
             start,
             new_state(job, start),
             KT_NEW(&incumbent->solution->pool, uint8_t, variables),
             KT_NEW(&pool, double, variables)};
    kt_simplex_end end = r.basis && r.point ? KT_SIMPLEX_GOES_ON : KT_SIMPLEX_NO_MEMORY;
    if (!end && start.presolved) end = find_first_basis(&r);
    if (!end) end = solve_model(&r);
    kt_pool_free(&pool);
    if (end == KT_SIMPLEX_STOPPED)
        *stop = kt_must_stop(job->context) ? kt_stop_reason(job->context) : KT_ITERATION_LIMIT;
    if (end != KT_SIMPLEX_NO_MEMORY) return KT_OK;
    kt_drop_simplex(job->cache);
    return KT_FAIL(
        job->context, KT_ERROR_MEMORY, "out of memory%s",
        isfinite(job->options->memory_limit) ? ", or over the memory limit, in the simplex" : "");
}
