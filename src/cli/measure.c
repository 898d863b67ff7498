#include "cli/measure.h"

#include "cli/process.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static const double GRACE_SECONDS = 20; /* by which a run may pass its time limit */
static const double PROBE_SECONDS = 60; /* it is the first to read a gigabyte of libraries */

_Static_assert(sizeof(probe) <= PIPE_BUF && sizeof(measurement) <= PIPE_BUF,
               "a result must pass through a pipe in one piece");

const char *const PHASE_NAMES[PHASES] = {"presolve",     "analysis", "assembly", "factor",
                                         "substitution", "vector",   "check"};

/* A line that does not fit is dropped whole. */
static void append_line(char log[LOG_SIZE], const char *prefix, const char *line)
{
    const size_t used = strlen(log);
    const size_t room = LOG_SIZE - used;
    if ((size_t)snprintf(log + used, room, "%s%s\n", prefix, line) >= room) log[used] = '\0';
}

static void explain_end(const process_end *end, double allowed_seconds, char cause[SENTENCE_SIZE])
{
    if (end->is_overdue)
        (void)snprintf(cause, SENTENCE_SIZE, "killed, as it was still running after %g seconds",
                       allowed_seconds);
    else
        (void)snprintf(cause, SENTENCE_SIZE, "its process %s", end->cause);
}

/* ---- The probe ---- */

static void keep_line(void *log, kt_log_level level, const char *line)
{
    (void)level;
    append_line(log, "", line);
}

static void run_probe(const void *task, void *result, const channel *parent)
{
    (void)parent;
    kt_solver *solver = *(kt_solver *const *)task;
    probe *p = result;
    kt_set_log_callback(solver, keep_line, p->log);
    p->error = kt_probe_cuda(solver, &p->devices, &p->has_cudss);
    if (p->error) SET_TEXT(p->cause, "%s", kt_error_message(solver));
}

exit_status probe_in_process(kt_solver *solver, probe *result)
{
    *result = (probe){.error = KT_ERROR_DEVICE};
    const process child = {run_probe, (const void *)&solver, result, sizeof *result, PROBE_SECONDS};
    process_end end;
    TRY(run_process(child, &end));
    if (result->error && !*result->cause) explain_end(&end, PROBE_SECONDS, result->cause);
    return EXIT_DONE;
}

/* ---- A solve ---- */

/* The lines that are kept are those that say what the solver chose. */
static void keep_choices(void *log, kt_log_level level, const char *line)
{
    static const char *const LABELS[] = {"Method ", "Device ", "Back end ",
                                         "KKT ",    "Factor ", NULL};
    if (level == KT_LOG_WARNING) append_line(log, "Warning   ", line);
    for (const char *const *label = LABELS; level == KT_LOG_INFO && *label; label++)
        if (strncmp(line, *label, strlen(*label)) == 0) append_line(log, "", line);
}

typedef struct stopwatch {
    kt_progress first; /* of the method that is running */
    char method[WORD_SIZE];
    double *iteration_seconds;
} stopwatch;

static int time_iterations(void *user_data, const kt_progress *now)
{
    stopwatch *watch = user_data;
    if (strcmp(now->method, watch->method) != 0) {
        watch->first = *now;
        SET_TEXT(watch->method, "%s", now->method);
    }
    const int iterations = now->iteration - watch->first.iteration;
    *watch->iteration_seconds =
        iterations > 0 ? (now->seconds - watch->first.seconds) / iterations : NAN;
    return 0;
}

static kt_error set_options(const measure_task *task)
{
    const variant *v = task->variant;
    const char *const options[][2] = {{"backend", v->backend},
                                      {"method", v->method},
                                      {"kkt", v->kkt},
                                      {"ordering", v->ordering},
                                      {"hybrid_memory", v->hybrid_memory}};
    kt_error error = kt_set_option_number(task->solver, "time_limit", task->time_limit);
    for (size_t k = 0; !error && k < sizeof options / sizeof *options; k++)
        error = kt_set_option(task->solver, options[k][0], options[k][1]);
    return error;
}

/* The first array makes CUDA's context, which would otherwise count as a phase of the solve. */
static kt_error start_cuda(kt_solver *solver, measurement *m)
{
    const double started = seconds_now();
    void *array = NULL;
    const kt_error error = kt_allocate_on_device(solver, 1, &array);
    m->start_seconds = seconds_now() - started;
    return error ? error : kt_free_on_device(solver, array);
}

static void note_result(kt_solver *solver, measurement *m)
{
    m->status = kt_get_status(solver);
    SET_TEXT(m->backend, "%s", kt_get_backend(solver));
    SET_TEXT(m->method, "%s", kt_get_method(solver));
    m->objective = kt_get_objective(solver);
    (void)kt_get_statistic(solver, "iterations", &m->iterations);
    (void)kt_get_statistic(solver, "seconds", &m->solve_seconds);
    (void)kt_get_statistic(solver, "factor_flops", &m->factor_flops);
    (void)kt_get_statistic(solver, "predicted_iteration_seconds", &m->predicted_iteration_seconds);
    for (int k = 0; k < PHASES; k++) {
        char name[WORD_SIZE];
        SET_TEXT(name, "%s_seconds", PHASE_NAMES[k]);
        (void)kt_get_statistic(solver, name, &m->phase_seconds[k]);
    }
}

static void run_solve(const void *given, void *result, const channel *parent)
{
    const measure_task *task = given;
    kt_solver *solver = task->solver;
    measurement *m = result;
    stopwatch watch = {.iteration_seconds = &m->iteration_seconds};
    kt_set_log_callback(solver, keep_choices, m->log);
    kt_set_progress_callback(solver, time_iterations, &watch);
    kt_error error = set_options(task);
    if (!error && strcmp(task->variant->backend, "cuda") == 0) error = start_cuda(solver, m);
    if (!error) error = load_sample(solver, &task->model);
    if (!error) {
        send_result(parent); /* so that the time allowed starts again */
        error = kt_solve(solver);
    }
    const char *message = kt_error_message(solver);
    if (error)
        SET_TEXT(m->cause, "%s", *message ? message : "out of memory");
    else
        note_result(solver, m);
}

exit_status measure_in_process(const measure_task *task, measurement *result)
{
    *result = (measurement){.iteration_seconds = NAN};
    const process child = {run_solve, task, result, sizeof *result,
                           task->time_limit + GRACE_SECONDS};
    process_end end;
    TRY(run_process(child, &end));
    result->peak_memory = end.peak_memory;
    if (result->status == KT_UNSOLVED && !*result->cause)
        explain_end(&end, child.allowed_seconds, result->cause);
    return EXIT_DONE;
}
