/* The checkpoint of the user's job. Each call on a recovery does nothing if its job has none. For a
 * model in blocks, every call is collective. */
#ifndef KT_SOLVE_CHECKPOINT_H
#define KT_SOLVE_CHECKPOINT_H

#include "checkpoint/engine_sections.h"
#include "checkpoint/fingerprint.h"
#include "solve/recovery.h"

typedef struct kt_checkpoint {
    kt_model_fingerprint model;
    /* The fingerprint has the user's own options, since the back end petsc changes the job's. */
    const kt_options *options;
    kt_recovery *recovery; /* of the job that is running */
    kt_state_space space;  /* of the engine that is running */

    /* An earlier solve's file is open until a run has taken its state, or passed it over. */
    kt_section_reader earlier;
    bool has_point; /* which is then the recovery's handed point */
    kt_saved_state saved;
    kt_pool saved_vectors;
    kt_pool pool;

    double saved_at; /* these two are on the clock of kt_elapsed */
    double asked_at;
    bool has_failed; /* the latest save */
} kt_checkpoint;

/* ---- resuming.c ---- */

/* If the options name a file, checks it and its path, and gives the job the checkpoint and any
 * basis in it. Start from all zeros but its options, and close it even after an error. */
kt_error kt_open_checkpoint(kt_checkpoint *checkpoint, kt_job *job);
void kt_close_checkpoint(kt_checkpoint *checkpoint);

/* Takes a new recovery and its incumbent to the attempt that was saved. */
kt_error kt_resume_job(kt_recovery *recovery);

/* After a stop that came before any iteration: offers the incumbent the saved point. */
void kt_keep_resumed_point(const kt_recovery *recovery);

/* Gives a run of the engine in the job's cache its saver, and the saved state. If that is of
 * another engine or problem, the run starts from its point. */
kt_error kt_attach_checkpoint(kt_recovery *recovery, kt_run *run);

/* Likewise for sifting, which reads only those two fields of the run. */
kt_error kt_attach_to_sifting(kt_recovery *recovery, kt_run *run);

/* ---- saving.c. A save that fails is a warning. ---- */

kt_saver kt_saver_of(kt_checkpoint *checkpoint);

/* Saves the job as it is between two runs: the attempt's settings and start, and the incumbent. */
void kt_save_between_runs(const kt_recovery *recovery);

/* At a job's end: saves any certificate that it has found, so that a repeat has only to check it.
 */
void kt_save_certificate(const kt_recovery *recovery);

/* ---- attempt_sections.c ---- */

/* `room` is as long as the model's x and y. */
void kt_write_attempt(kt_section_writer *writer, const kt_recovery *recovery, double *room);

/* The saved incumbent must pass the check again. If it does not, or if the options now rule the
 * attempt out, the recovery stays at its first attempt, and *is_taken is false. */
kt_error kt_read_attempt(const kt_section_reader *reader, kt_recovery *recovery, bool *is_taken);

#endif
