/* When a checkpoint is saved, and what goes into it. */
#include "solve/checkpoint.h"

#include "checkpoint/model_vectors.h"

#include <errno.h>

typedef struct snapshot {
    const kt_checkpoint *checkpoint;
    const kt_engine_state *state; /* NULL between runs */
    double *room;
} snapshot;

static kt_communicator *ranks_of(const kt_checkpoint *c)
{
    return kt_holders_of(c->recovery->job->model);
}

static void write_snapshot(kt_section_writer *writer, const void *content)
{
    const snapshot *s = content;
    const kt_recovery *recovery = s->checkpoint->recovery;
    const kt_model *model = recovery->job->model;
    kt_write_fingerprint(writer, s->checkpoint->model, s->checkpoint->options);
    kt_write_attempt(writer, recovery, s->room);
    if (s->state)
        kt_write_engine_state(writer, s->state, s->checkpoint->space, s->room);
    else if (recovery->changes & KT_WARM && recovery->start == recovery->handed_point)
        kt_write_model_vector(writer, "point", model, recovery->start,
                              recovery->start + model->columns);
    /* Ranks that have failed meanwhile have not made postsolve's products. */
    const kt_petsc *petsc = recovery->job->device.petsc;
    if (writer->sink && petsc && petsc->communicator->error) writer->sink->failure = ECANCELED;
}

static kt_error write_file(const kt_checkpoint *c, const kt_engine_state *state)
{
    const kt_job *job = c->recovery->job;
    const double began = kt_elapsed(job->context);
    kt_pool pool = {0};
    const snapshot s = {c, state,
                        KT_NEW(&pool, double, (kt_count)job->model->columns + job->model->rows)};
    double bytes = 0;
    const kt_error error =
        kt_on_any_rank(ranks_of(c), pool.failed)
            ? KT_OUT_OF_MEMORY(job->context)
            : kt_write_checkpoint_file(job->options->checkpoint, (kt_sections){write_snapshot, &s},
                                       &bytes, ranks_of(c), job->context);
    kt_pool_free(&pool);
    KT_TRY(error);
    char size[KT_BYTES_TEXT_SIZE];
    const double iterations = job->statistics->resumed_iterations + job->statistics->iterations;
    KT_SAY(job->context, "Saved     after %.0f iteration%s in all: %s in %.3f seconds", iterations,
           kt_plural(iterations), kt_format_bytes(bytes, size), kt_elapsed(job->context) - began);
    return KT_OK;
}

/* A disk that stays full gives one warning. */
static void note_save(kt_checkpoint *c, kt_error error)
{
    kt_context *context = c->recovery->job->context;
    if (kt_error_of(ranks_of(c))) return; /* That error ends the solve. */
    if (error && !c->has_failed)
        kt_log(context, KT_LOG_WARNING, "the checkpoint is not saved, and any older one stays: %s",
               context->message);
    c->has_failed = error != KT_OK;
    c->saved_at = c->asked_at = kt_elapsed(context);
}

/* A save is due if the next chance, as far off as the last one was, would come too late. */
static bool is_due(void *checkpoint)
{
    kt_checkpoint *c = checkpoint;
    const kt_job *job = c->recovery->job;
    kt_pool_free(&c->saved_vectors);
    const double now = kt_elapsed(job->context);
    const double next = now + (now - c->asked_at);
    c->asked_at = now;
    return kt_on_any_rank(ranks_of(c), next - c->saved_at >= job->options->checkpoint_interval);
}

static void save(void *checkpoint, const kt_engine_state *state)
{
    kt_checkpoint *c = checkpoint;
    note_save(c, kt_on_any_rank(ranks_of(c), !state) ? KT_OUT_OF_MEMORY(c->recovery->job->context)
                                                     : write_file(c, state));
}

kt_saver kt_saver_of(kt_checkpoint *checkpoint)
{
    const kt_recovery *r = checkpoint->recovery;
    /* A file holds no partition, so the run that found one must stay in it. */
    if (r->job->goal == KT_GOAL_PARTITION && r->incumbent->status == KT_OPTIMAL)
        return (kt_saver){0};
    return (kt_saver){is_due, save, checkpoint};
}

void kt_save_between_runs(const kt_recovery *recovery)
{
    kt_checkpoint *c = recovery->job->checkpoint;
    if (!c || !kt_saver_of(c).save) return;
    kt_close_sections(&c->earlier);
    note_save(c, write_file(c, NULL));
}

/* A file holds no partition or central point. Crossed bounds need no work. */
void kt_save_certificate(const kt_recovery *recovery)
{
    const kt_solution *solution = recovery->incumbent->solution;
    if (kt_is_certified(recovery->incumbent) && recovery->job->goal == KT_GOAL_OPTIMUM &&
        recovery->has_run && !solution->crossed_bounds)
        kt_save_between_runs(recovery);
}
