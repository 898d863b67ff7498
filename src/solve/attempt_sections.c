/* What a checkpoint holds of the recovery and the incumbent. */
#include "solve/checkpoint.h"

#include "checkpoint/model_vectors.h"

#include <limits.h>
#include <stdio.h>

_Static_assert(KT_WARM == 1 << 6 && KT_FROM_BASIS == 1 << 11, "files hold the changes' bits");

enum { ATTEMPT_SCALARS = 24, ALL_CHANGES = 2 * KT_FROM_BASIS - 1 };
enum { USES, IS_CURRENT, GAVE_STATUS, STEP_SCALARS };

/* What is not loaded straight into the recovery. */
typedef struct summary {
    double iterations;
    int attempts;
    int method;
    int status;
    bool needs_feasible_point;
} summary;

static void archive_selection(kt_archive *a, kt_selection *s)
{
    bool *const flags[] = {&s->has_chosen_factor, &s->has_rival, &s->factor_is_refused,
                           &s->gpu_refuses_factor, &s->may_not_fit};
    for (int k = 0; k < KT_LENGTH(flags); k++) kt_archive_flag(a, flags[k]);
    s->trials = kt_archive_integer(a, s->trials, KT_MAX_TRIALS);
    kt_archive_number(a, &s->pdhg_work);
    kt_archive_number(a, &s->rival_work);
}

/* Files hold the scalars in this order, so only ever append. */
static void archive_attempt(kt_archive *a, summary *s, kt_recovery *r)
{
    kt_archive_number(a, &s->iterations);
    s->attempts = kt_archive_integer(a, s->attempts, INT_MAX);
    s->method = kt_archive_integer(a, s->method, KT_METHOD_SHORT_STEP);
    s->status = kt_archive_integer(a, s->status, KT_UNBOUNDED);
    kt_archive_flag(a, &s->needs_feasible_point);
    r->changes = (unsigned)kt_archive_integer(a, (int)r->changes, ALL_CHANGES);
    r->suspected = (kt_status)kt_archive_integer(a, (int)r->suspected, KT_UNBOUNDED);
    bool *const flags[] = {&r->could_augment, &r->has_stalled, &r->has_tried_settling,
                           &r->suspects_by_tiny};
    for (int k = 0; k < KT_LENGTH(flags); k++) kt_archive_flag(a, flags[k]);
    archive_selection(a, &r->selection);
}

static const char *section_for(int step, char name[KT_SECTION_NAME_SIZE])
{
    (void)snprintf(name, KT_SECTION_NAME_SIZE, "step.%s", kt_step_name(step));
    return name;
}

/* ---- Writing ---- */

/* Only a simplex that was stopped goes on from its basis. */
static void write_incumbent(kt_section_writer *writer, const kt_recovery *recovery, double *room)
{
    const kt_incumbent *incumbent = recovery->incumbent;
    const kt_model *model = incumbent->job->model;
    const kt_solution *solution = incumbent->solution;
    const kt_index variables = model->columns + model->rows;
    double *const *vector = solution->vector;
    if (incumbent->has_point)
        kt_write_model_vector(writer, "best", model, vector[KT_PRIMAL], vector[KT_ROW_DUAL]);
    if (incumbent->status == KT_UNBOUNDED)
        kt_write_model_vector(writer, "ray", model, vector[KT_PRIMAL_RAY], NULL);
    if (incumbent->status == KT_INFEASIBLE) {
        memset(room, 0, (size_t)model->columns * sizeof *room);
        kt_write_model_vector(writer, "farkas", model, room, vector[KT_DUAL_RAY]);
    }
    if (!solution->basis || !recovery->limit) return;
    for (kt_index k = 0; k < variables; k++) room[k] = solution->basis[k];
    kt_write_section(writer, "basis", room, variables);
}

void kt_write_attempt(kt_section_writer *writer, const kt_recovery *recovery, double *room)
{
    const kt_statistics *statistics = recovery->job->statistics;
    const kt_incumbent *incumbent = recovery->incumbent;
    summary s = {statistics->resumed_iterations + statistics->iterations, (int)statistics->attempts,
                 recovery->options.method, (int)incumbent->status, incumbent->needs_feasible_point};
    kt_recovery copy = *recovery;
    /* That blocks have no presolve must not bind a whole model that goes on from them. */
    if (recovery->job->model->block) copy.changes &= ~(unsigned)KT_NO_PRESOLVE;
    double scalars[ATTEMPT_SCALARS] = {0};
    archive_attempt(&(kt_archive){.store = scalars}, &s, &copy);
    kt_write_section(writer, "attempt", scalars, ATTEMPT_SCALARS);
    char name[KT_SECTION_NAME_SIZE];
    for (int k = 0; kt_step_name(k); k++) {
        const double step[STEP_SCALARS] = {recovery->uses[k], incumbent->step == kt_step_name(k),
                                           incumbent->solution->recovered_by == kt_step_name(k)};
        if (recovery->uses[k]) kt_write_section(writer, section_for(k, name), step, STEP_SCALARS);
    }
    write_incumbent(writer, recovery, room);
}

/* ---- Reading ---- */

/* Leaves the incumbent at the step that gave its status, so that it can be given that again. */
static kt_error read_steps(const kt_section_reader *reader, kt_recovery *r, const char **current)
{
    char name[KT_SECTION_NAME_SIZE];
    for (int k = 0; kt_step_name(k); k++) {
        double step[STEP_SCALARS] = {0};
        if (kt_find_section(reader, section_for(k, name)))
            KT_TRY(kt_read_section(reader, name, step, STEP_SCALARS));
        r->uses[k] = kt_archive_integer(&(kt_archive){.load = step + USES}, 0, INT_MAX / 2);
        if (step[IS_CURRENT] != 0) *current = kt_step_name(k);
        if (step[GAVE_STATUS] != 0) r->incumbent->step = kt_step_name(k);
    }
    return KT_OK;
}

static kt_error offer(const kt_section_reader *reader, const char *name, kt_certificate certificate,
                      kt_recovery *r)
{
    const kt_extent extent = certificate == KT_IMPROVING_RAY ? KT_COLUMNS : KT_VARIABLES;
    KT_TRY(kt_read_model_vector(reader, name, r->job->model, extent, r->handed_point));
    (void)kt_accepts(r->incumbent, (kt_candidate){certificate, r->handed_point, .tau = 1});
    return KT_OK;
}

static kt_error read_incumbent(const kt_section_reader *reader, const summary *s, kt_recovery *r)
{
    kt_incumbent *incumbent = r->incumbent;
    if (s->status == KT_INFEASIBLE) return offer(reader, "farkas", KT_FARKAS_RAY, r);
    if (kt_find_section(reader, "best")) {
        const kt_candidate best = {KT_OPTIMAL_PAIR, r->handed_point, .tau = 1};
        KT_TRY(kt_read_model_vector(reader, "best", r->job->model, KT_VARIABLES, r->handed_point));
        if (s->status == KT_OPTIMAL && kt_accepts(incumbent, best))
            incumbent->needs_feasible_point = s->needs_feasible_point;
        kt_keep_if_better(incumbent, best);
    }
    if (s->status != KT_UNBOUNDED) return KT_OK;
    KT_TRY(offer(reader, "ray", KT_IMPROVING_RAY, r));
    return s->needs_feasible_point ? KT_OK : offer(reader, "best", KT_FEASIBLE_POINT, r);
}

kt_error kt_read_attempt(const kt_section_reader *reader, kt_recovery *recovery, bool *is_taken)
{
    const kt_job *job = recovery->job;
    kt_incumbent *incumbent = recovery->incumbent;
    double scalars[ATTEMPT_SCALARS];
    KT_TRY(kt_read_section(reader, "attempt", scalars, ATTEMPT_SCALARS));
    summary s = {0};
    kt_recovery saved = *recovery;
    archive_attempt(&(kt_archive){.load = scalars}, &s, &saved);
    if (!job->options->presolve) saved.changes |= KT_NO_PRESOLVE;
    job->statistics->resumed_iterations = s.iterations;
    *is_taken = !(saved.changes & KT_BY_SIMPLEX && job->options->crossover == KT_CROSSOVER_OFF);
    const char *current = NULL;
    if (*is_taken) KT_TRY(read_steps(reader, &saved, &current));
    if (*is_taken) KT_TRY(read_incumbent(reader, &s, &saved));
    *is_taken &= (int)incumbent->status == s.status;
    incumbent->step = *is_taken ? current : NULL;
    if (!*is_taken) return KT_OK;
    *recovery = saved;
    job->statistics->attempts = s.attempts - 1;
    kt_begin_attempt(recovery, saved.changes);
    if (!kt_is_certified(incumbent)) return KT_OK;
    incumbent->solution->method = kt_method_name((kt_method_choice)s.method);
    if (s.method == KT_METHOD_PDHG) incumbent->solution->kkt = "none";
    return KT_OK;
}
