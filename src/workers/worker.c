#include "workers/worker.h"

#include "base/team.h"
#include "pdhg/pdhg.h"
#include "workers/owners.h"

typedef enum command_kind { SET_UP, RUN, MULTIPLY, ANSWER, DISMISS } command_kind;

typedef struct command {
    command_kind kind;
    int argument; /* the half to multiply, or the answer */
} command;

/* Each function below runs on every rank. Arguments that only rank 0 has are NULL elsewhere. */

static bool is_root(const kt_worker *w)
{
    return w->communicator->rank == 0;
}

static kt_error send_command(const kt_worker *w, command_kind kind, int argument)
{
    return kt_broadcast(w->communicator, &(command){kind, argument}, sizeof(command));
}

/* ---- Products for postsolve ---- */

static kt_error multiply(const kt_worker *w, kt_extent half, const double *in)
{
    kt_executor *executor = w->backend.executor;
    KT_TRY(kt_scatter_vector(&w->handout, half == KT_ROWS ? KT_COLUMNS : KT_ROWS, w->own_input, in,
                             w->communicator));
    KT_TRY(executor->ops->multiply(executor, half, w->own, w->own_input));
    return kt_gather_vector(&w->handout, half, w->product, w->own, w->communicator);
}

/* The communicator keeps any error, which so ends the solve. */
static const double *multiply_for_postsolve(void *worker, kt_extent half, const double *in)
{
    const kt_worker *w = worker;
    if (send_command(w, MULTIPLY, (int)half) == KT_OK)
        (void)kt_agree(w->communicator, multiply(w, half, in));
    return w->product;
}

void kt_leave_entries_to_workers(kt_worker *worker, kt_presolved *presolved)
{
    kt_sparse *matrix = &presolved->problem.off_diagonal;
    kt_pool_release(&presolved->problem.pool, matrix->index);
    kt_pool_release(&presolved->problem.pool, matrix->value);
    matrix->index = NULL;
    matrix->value = NULL;
    presolved->multiply = multiply_for_postsolve;
    presolved->ranks = worker;
}

/* On the other ranks: makes products until another command comes. */
static kt_error await_command(const kt_worker *w, command *next)
{
    for (;;) {
        KT_TRY(kt_broadcast(w->communicator, next, sizeof *next));
        if (next->kind != MULTIPLY) return KT_OK;
        KT_TRY(kt_agree(w->communicator, multiply(w, (kt_extent)next->argument, NULL)));
    }
}

/* Gives every rank the answer that rank 0 has worked out; after an error, false. */
static bool share_answer(const kt_worker *w, bool answer)
{
    command next = {ANSWER, answer};
    const kt_error error = is_root(w) ? send_command(w, ANSWER, answer) : await_command(w, &next);
    return !error && next.argument;
}

/* ---- Set-up ---- */

static void close_block(kt_worker *w)
{
    kt_close_backend(&w->backend);
    kt_pool_free(&w->handout.block.pool);
    kt_pool_free(&w->resumed);
    *w = (kt_worker){w->communicator, w->petsc, .memory_limit = w->memory_limit};
}

static kt_error set_up(kt_worker *w, const kt_problem *whole, const kt_index *owner)
{
    kt_context *context = w->communicator->context;
    close_block(w);
    KT_TRY(kt_hand_out(&w->handout, whole, owner, w->communicator));
    kt_problem *block = &w->handout.block;
    w->own = KT_NEW(&block->pool, double, block->variables);
    w->own_input = KT_NEW(&block->pool, double, block->variables);
    w->candidate = KT_NEW(&block->pool, double, whole ? whole->variables : 0);
    w->product = KT_NEW(&block->pool, double, whole ? whole->variables : 0);
    if (block->pool.failed) return KT_OUT_OF_MEMORY(context);
    block->other_bytes = whole ? whole->other_bytes : 0;
    w->backend = (kt_backend){{.petsc = w->petsc}, block, .context = context};
    const kt_options options = {.memory_limit = w->memory_limit};
    return kt_pdhg_engine.setup(&w->engine, &w->backend, &options, &block->pool);
}

static kt_error set_up_from_root(kt_engine **engine, kt_backend *backend, const kt_options *options,
                                 kt_pool *pool)
{
    (void)options;
    kt_worker *w = backend->device.worker;
    *engine = (kt_engine *)w;
    kt_index *owner = KT_NEW(pool, kt_index, backend->problem->variables);
    if (!owner) return KT_OUT_OF_MEMORY(backend->context);
    KT_TRY(kt_choose_owners(backend->problem, w->communicator->ranks, owner, backend->context));
    if (kt_must_stop(backend->context)) return KT_OK;
    KT_TRY(send_command(w, SET_UP, 0));
    const kt_error error = kt_agree(w->communicator, set_up(w, backend->problem, owner));
    kt_pool_release(pool, owner);
    return error;
}

/* ---- A run ---- */

static bool accepts(void *worker, kt_candidate candidate)
{
    const kt_worker *w = worker;
    if (kt_gather_vector(&w->handout, KT_VARIABLES, w->candidate, candidate.point, w->communicator))
        return false;
    candidate.point = w->candidate;
    return share_answer(w, is_root(w) && w->run->checker.accepts(w->run->checker.state, candidate));
}

static bool is_due(void *worker)
{
    kt_worker *w = worker;
    kt_pool_free(&w->resumed);
    return share_answer(w, is_root(w) && w->run->saver.is_due(w->run->saver.state));
}

/* Rank 0 postsolves the point as it saves, so the others stay to make its products. */
static void save(void *worker, const kt_engine_state *own)
{
    const kt_worker *w = worker;
    const kt_index variables = is_root(w) ? w->handout.whole->variables : 0;
    kt_pool pool = {0};
    double *room[KT_STATE_VECTORS] = {0};
    for (int k = 0; own && k < KT_STATE_VECTORS; k++)
        if (own->vector[k]) room[k] = KT_NEW(&pool, double, variables);
    const bool has_room = !kt_on_any_rank(w->communicator, !own || pool.failed);
    kt_engine_state whole = own ? *own : (kt_engine_state){0};
    for (int k = 0; has_room && k < KT_STATE_VECTORS; k++) {
        if (room[k])
            (void)kt_gather_vector(&w->handout, KT_VARIABLES, room[k], whole.vector[k],
                                   w->communicator);
        whole.vector[k] = room[k];
    }
    if (is_root(w) && !w->communicator->error)
        w->run->saver.save(w->run->saver.state, has_room ? &whole : NULL);
    (void)share_answer(w, true);
    kt_pool_free(&pool);
}

/* What the other ranks need of a run. Its pointers are rank 0's, and tell them only what exists. */
typedef struct run_settings {
    kt_run run;
    kt_options options;
    kt_statistics statistics;
    kt_engine_state resume;
} run_settings;

/* Puts this rank's slice in the place of a vector that rank 0 has, if it has one. */
static kt_error take_slice(kt_worker *w, const double **vector)
{
    if (!*vector) return KT_OK;
    double *own = KT_NEW(&w->resumed, double, w->handout.block.variables);
    if (!own) return KT_OUT_OF_MEMORY(w->communicator->context);
    KT_TRY(kt_scatter_vector(&w->handout, KT_VARIABLES, own, is_root(w) ? *vector : NULL,
                             w->communicator));
    *vector = own;
    return KT_OK;
}

static kt_error run(kt_worker *w, const kt_run *given, kt_run_result *result)
{
    run_settings s = {0};
    if (given) s = (run_settings){*given, *given->options, .statistics = *given->statistics};
    if (given && given->resume) s.resume = *given->resume;
    KT_TRY(kt_broadcast(w->communicator, &s, sizeof s));
    s.options.memory_limit = w->memory_limit;
    if (s.run.start)
        KT_TRY(kt_scatter_vector(&w->handout, KT_VARIABLES, w->own, given ? given->start : NULL,
                                 w->communicator));
    for (int k = 0; k < KT_STATE_VECTORS; k++) KT_TRY(take_slice(w, &s.resume.vector[k]));
    const kt_run own = {.options = &s.options,
                        .goal = s.run.goal,
                        .start = s.run.start ? w->own : NULL,
                        .checker = {accepts, w},
                        .statistics = given ? given->statistics : &s.statistics,
                        .saver = s.run.saver.save ? (kt_saver){is_due, save, w} : (kt_saver){0},
                        .resume = s.run.resume ? &s.resume : NULL};
    w->run = given;
    kt_stop_together(w->communicator, true);
    const kt_error error = kt_pdhg_engine.run(w->engine, &own, result);
    kt_stop_together(w->communicator, false);
    const double *best = result->best.point;
    result->best.point = NULL;
    if (error || !best) return error;
    KT_TRY(kt_gather_vector(&w->handout, KT_VARIABLES, w->candidate, best, w->communicator));
    result->best.point = w->candidate;
    return KT_OK;
}

static kt_error run_from_root(kt_engine *engine, const kt_run *given, kt_run_result *result)
{
    kt_worker *w = (kt_worker *)engine;
    KT_TRY(send_command(w, RUN, 0));
    return kt_agree(w->communicator, run(w, given, result));
}

static kt_error check_options(const kt_options *options, const kt_model *model, kt_context *context)
{
    return kt_pdhg_engine.check_options(options, model, context);
}

const kt_engine_ops kt_engine_on_workers = {check_options, set_up_from_root, run_from_root};

/* ---- The other ranks ---- */

static kt_error obey(kt_worker *w, command_kind kind)
{
    kt_team_watch watch;
    kt_watch_team(&watch, w->communicator->context);
    const kt_error error =
        kind == SET_UP ? set_up(w, NULL, NULL) : run(w, NULL, &(kt_run_result){0});
    return kt_unwatch_team(&watch, error);
}

static kt_error serve(kt_worker *w)
{
    for (command next = {0};;) {
        KT_TRY(await_command(w, &next));
        if (next.kind == DISMISS) return KT_OK;
        KT_TRY(kt_agree(w->communicator, obey(w, next.kind)));
    }
}

kt_error kt_dismiss_workers(kt_worker *worker, kt_error error)
{
    if (!is_root(worker))
        error = serve(worker);
    else
        error = error ? kt_agree(worker->communicator, error) : send_command(worker, DISMISS, 0);
    close_block(worker);
    return error;
}
