/* When a checkpoint is saved, and what goes into it. */
#include "solve/checkpoint.h"

typedef struct snapshot {
    const kt_checkpoint *checkpoint;
    const kt_engine_state *state; /* NULL between runs */
    double *room;
} snapshot;

static kt_count variables_of(const kt_job *job)
{
    return (kt_count)job->model->columns + job->model->rows;
}

static void write_snapshot(kt_section_writer *writer, const void *content)
{
    const snapshot *s = content;
    const kt_recovery *recovery = s->checkpoint->recovery;
    kt_write_fingerprint(writer, s->checkpoint->model, recovery->job->options);
    kt_write_attempt(writer, recovery, s->room);
    if (s->state)
        kt_write_engine_state(writer, s->state, s->checkpoint->space, s->room);
    else if (recovery->changes & KT_WARM)
        kt_write_section(writer, "point", recovery->start, variables_of(recovery->job));
}

static kt_error write_file(const kt_checkpoint *c, const kt_engine_state *state)
{
    const kt_job *job = c->recovery->job;
    const double began = kt_elapsed(job->context);
    kt_pool pool = {0};
    const snapshot s = {c, state, KT_NEW(&pool, double, variables_of(job))};
    if (!s.room) return KT_OUT_OF_MEMORY(job->context);
    double bytes = 0;
    const kt_error error = kt_write_checkpoint_file(job->options->checkpoint, write_snapshot, &s,
                                                    &bytes, job->context);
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
    return next - c->saved_at >= job->options->checkpoint_interval;
}

static void save(void *checkpoint, const kt_engine_state *state)
{
    kt_checkpoint *c = checkpoint;
    note_save(c, state ? write_file(c, state) : KT_OUT_OF_MEMORY(c->recovery->job->context));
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
