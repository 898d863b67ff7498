/* Going on from an earlier solve's checkpoint. */
#include "solve/checkpoint.h"

#include "checkpoint/model_vectors.h"
#include "io/output.h"
#include "solve/pdhg_start.h"

/* ---- The file ---- */

static bool has_basis(const kt_checkpoint *c, const kt_job *job)
{
    return !job->model->block && kt_find_section(&c->earlier, "basis");
}

static kt_error read_basis(kt_checkpoint *c, kt_job *job)
{
    const kt_index variables = job->model->columns + job->model->rows;
    uint8_t *basis = KT_NEW(&c->pool, uint8_t, variables);
    double *values = KT_NEW(&c->pool, double, variables);
    if (c->pool.failed) return KT_OUT_OF_MEMORY(job->context);
    KT_TRY(kt_read_section(&c->earlier, "basis", values, variables));
    kt_archive archive = {.load = values};
    for (kt_index k = 0; k < variables; k++)
        basis[k] = (uint8_t)kt_archive_integer(&archive, 0, KT_BASIS_FREE);
    kt_pool_release(&c->pool, values);
    job->basis = basis;
    job->basis_is_given = false;
    return KT_OK;
}

kt_error kt_open_checkpoint(kt_checkpoint *checkpoint, kt_job *job)
{
    const char *path = job->options->checkpoint;
    const kt_section_reader *earlier = &checkpoint->earlier;
    if (!*path) return KT_OK;
    job->checkpoint = checkpoint;
    checkpoint->model = kt_fingerprint_of_model(job->model);
    kt_communicator *ranks = kt_holders_of(job->model);
    KT_TRY(kt_open_sections(&checkpoint->earlier, path, ranks, job->context));
    const bool is_root = kt_rank_of(ranks) == 0;
    if (earlier->is_open)
        KT_TRY(kt_agree(
            ranks, is_root ? kt_check_fingerprint(earlier, checkpoint->model, checkpoint->options)
                           : KT_OK));
    KT_TRY(kt_read_state_scalars(earlier, &checkpoint->saved));
    KT_TRY(kt_agree(ranks, is_root ? kt_prepare_durable_file(path, job->context) : KT_OK));
    return has_basis(checkpoint, job) ? read_basis(checkpoint, job) : KT_OK;
}

void kt_close_checkpoint(kt_checkpoint *checkpoint)
{
    kt_close_sections(&checkpoint->earlier);
    kt_pool_free(&checkpoint->saved_vectors);
    kt_pool_free(&checkpoint->pool);
}

/* ---- The attempt ---- */

/* The method auto keeps the engine that it took, but chooses the device anew. */
static void resume_selection(kt_recovery *r, kt_state_kind kind)
{
    kt_selection *s = &r->selection;
    const int backend = r->job->options->backend;
    if (kind == KT_PDHG_STATE && backend != KT_BACKEND_MUMPS) s->resumed_method = KT_METHOD_PDHG;
    if (s->has_chosen_factor) s->resumed_method = KT_METHOD_HSD;
    if (s->resumed_method && kt_selects_method(r) && !kt_is_certified(r->incumbent))
        KT_SAY(r->job->context, "Method    %s: the checkpoint's engine goes on",
               kt_method_name(s->resumed_method));
    s->has_chosen_factor = false;
    if (!kt_selects_method(r)) s->rival_work = 0;
    s->factor_is_refused &= backend != KT_BACKEND_MUMPS;
    if (backend != KT_BACKEND_AUTO) r->changes &= ~(unsigned)KT_ON_CPU;
}

/* A start near the boundary would spoil a partition. */
static bool may_start_warm(const kt_recovery *r)
{
    return r->start == r->handed_point && r->job->goal != KT_GOAL_PARTITION;
}

kt_error kt_resume_job(kt_recovery *recovery)
{
    const kt_job *job = recovery->job;
    kt_checkpoint *c = job->checkpoint;
    if (!c) return KT_OK;
    c->recovery = recovery;
    if (!c->earlier.is_open) return KT_OK;
    bool is_taken = false;
    KT_TRY(kt_read_attempt(&c->earlier, recovery, &is_taken));
    const double iterations = job->statistics->resumed_iterations;
    KT_SAY(job->context, "Resuming  from %s, after %.0f iteration%s", c->earlier.path, iterations,
           kt_plural(iterations));
    c->has_point = kt_find_section(&c->earlier, "point");
    if (c->has_point) {
        KT_TRY(kt_read_model_vector(&c->earlier, "point", job->model, KT_VARIABLES,
                                    recovery->handed_point));
        recovery->start = recovery->handed_point;
    }
    if (!is_taken) {
        KT_SAY(job->context, "Attempt   1: the checkpoint's own cannot go on");
        if (may_start_warm(recovery)) recovery->changes |= KT_WARM;
        kt_close_sections(&c->earlier);
        return KT_OK;
    }
    recovery->changes &= ~(unsigned)(KT_FROM_BASIS | (c->has_point ? 0 : KT_WARM));
    if (has_basis(c, job)) recovery->changes |= KT_FROM_BASIS;
    recovery->may_sift &= c->saved.state.kind == KT_SIFTING_STATE;
    resume_selection(recovery, c->saved.state.kind);
    return KT_OK;
}

void kt_keep_resumed_point(const kt_recovery *recovery)
{
    const kt_job *job = recovery->job;
    if (!job->checkpoint || !job->checkpoint->has_point || job->statistics->iterations > 0) return;
    recovery->incumbent->presolved = NULL;
    kt_keep_if_better(recovery->incumbent,
                      (kt_candidate){.point = recovery->handed_point, .tau = 1});
}

/* ---- The run ---- */

/* The interval starts anew here, since the file already holds all the work so far. */
static kt_error take_state(kt_checkpoint *c, kt_run *run)
{
    KT_TRY(kt_read_state_vectors(&c->earlier, &c->saved.state, c->space, &c->saved_vectors));
    run->resume = &c->saved.state;
    c->saved_at = c->asked_at = kt_elapsed(c->recovery->job->context);
    return KT_OK;
}

/* NULL if the run can take the saved state. */
static const char *obstacle(const kt_checkpoint *c, const kt_run *run)
{
    const kt_job *job = c->recovery->job;
    const kt_state_kind kind = c->saved.state.kind;
    const bool is_pdhg = run->options->method == KT_METHOD_PDHG;
    kt_run cold = *run;
    cold.start = NULL;
    const bool has_engine = kind == KT_PDHG_STATE ? is_pdhg || kt_wants_pdhg_start(job, &cold)
                                                  : kind == KT_IPM_STATE && !is_pdhg;
    if (job->engine || !has_engine) return "another engine";
    return kt_state_is_of(&c->saved, c->space) ? NULL : "a problem that was presolved otherwise";
}

static void start_from_point(kt_checkpoint *c, kt_run *run, const char *cause)
{
    kt_recovery *r = c->recovery;
    KT_SAY(r->job->context, "Resuming  %s, since the checkpoint's state is of %s",
           may_start_warm(r) ? "from its point alone" : "from the start", cause);
    if (!may_start_warm(r)) return;
    r->changes |= KT_WARM;
    run->start = kt_crush_start(c->space.presolved, r->start);
    run->start_is_by_pdhg = c->saved.state.kind == KT_PDHG_STATE;
}

kt_error kt_attach_checkpoint(kt_recovery *recovery, kt_run *run)
{
    const kt_job *job = recovery->job;
    kt_checkpoint *c = job->checkpoint;
    if (!c) return KT_OK;
    const kt_presolved *presolved = &job->cache->presolved;
    c->space = (kt_state_space){job->model, presolved, kt_fingerprint_of_problem(presolved)};
    run->saver = kt_saver_of(c);
    recovery->selection.resumed_method = KT_METHOD_AUTO;
    if (c->earlier.is_open && c->saved.state.kind != KT_NO_STATE) {
        const char *cause = obstacle(c, run);
        if (cause) start_from_point(c, run, cause);
        if (!cause) KT_TRY(take_state(c, run));
        if (!cause) run->start = NULL;
    }
    kt_close_sections(&c->earlier);
    return KT_OK;
}

kt_error kt_attach_to_sifting(kt_recovery *recovery, kt_run *run)
{
    kt_checkpoint *c = recovery->job->checkpoint;
    if (!c) return KT_OK;
    c->space = (kt_state_space){.model = recovery->job->model};
    run->saver = kt_saver_of(c);
    if (c->earlier.is_open) KT_TRY(take_state(c, run));
    kt_close_sections(&c->earlier);
    return KT_OK;
}
