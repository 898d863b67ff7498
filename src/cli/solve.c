#include "cli/solve.h"

#include "cli/clock.h"
#include "cli/files.h"
#include "cli/signals.h"
#include "cli/total_time.h"

#include <signal.h>

/* Ranges add two numbers and a name to each row and column of a solution. */
static const double RANGES_OVER_SOLUTION = 2;

/* A checkpoint has up to nine doubles for each row and column, and is synced to the disk. */
static const double SECONDS_TO_SAVE_PER_VARIABLE = 0.6e-6;

static kt_error solve_in_time(kt_solver *solver, const request *asked)
{
    const char *const outputs[] = {asked->json, asked->solution, asked->basis};
    const double variables = (double)kt_rows(solver) + kt_columns(solver);
    double writing = 0;
    for (size_t k = 0; k < sizeof outputs / sizeof *outputs; k++)
        writing += seconds_to_write(outputs[k], variables);
    if (asked->ranging) writing *= RANGES_OVER_SOLUTION;
    if (asked->checkpoint) writing += SECONDS_TO_SAVE_PER_VARIABLE * variables;
    if (asked->report) writing += seconds_to_write_page(solver);
    kt_error error = leave_time_to_write(solver, asked->total_time, writing, asked->log);
    if (error == KT_OK) error = kt_solve(solver);
    kt_release_workspace(solver);
    return error;
}

static kt_error write_basis(kt_solver *solver, const char *path)
{
    if (kt_has_basis(solver)) return kt_write_basis(solver, path, KT_FORMAT_AUTO);
    notice("warning: %s is not written, since the result has no optimal basis", path);
    return KT_OK;
}

/* One file that cannot be written must not cost the others. */
static exit_status write_solutions(kt_solver *solver, const request *asked)
{
    exit_status status =
        kt_status_is_certified(kt_get_status(solver)) ? EXIT_DONE : EXIT_STOPPED_EARLY;
    kt_error error = asked->json ? kt_write_json(solver, asked->json) : KT_OK;
    if (error != KT_OK) status = library_error(solver, error);
    error = asked->basis ? write_basis(solver, asked->basis) : KT_OK;
    if (error != KT_OK) status = library_error(solver, error);
    if (!asked->solution) return status;
    error = kt_write_solution(solver, asked->solution, asked->solution_format);
    return error == KT_OK ? status : library_error(solver, error);
}

static kt_error read_input(kt_solver *solver, const request *asked)
{
    const char *const outputs[] = {asked->json,  asked->solution, asked->basis,
                                   asked->trace, asked->report,   asked->checkpoint};
    kt_error error = KT_OK;
    for (size_t k = 0; k < sizeof outputs / sizeof *outputs; k++)
        if (error == KT_OK && outputs[k]) error = kt_check_writable(solver, outputs[k]);
    if (error == KT_OK && asked->model) error = read_to_solve(solver, asked->model);
    if (error == KT_OK && asked->start_basis) error = kt_read_basis(solver, asked->start_basis);
    return error == KT_OK && asked->start ? kt_read_start(solver, asked->start) : error;
}

static void observe_line(void *user_data, kt_log_level level, const char *line)
{
    observers *watching = user_data;
    print_log_line(watching->log, level, line);
    add_log_line(&watching->report.log, level, line);
}

static int observe_iterate(void *user_data, const kt_progress *progress)
{
    observers *watching = user_data;
    trace_iterate(&watching->trace, progress);
    add_iterate(&watching->report.iterates, progress);
    return 0;
}

exit_status prepare_solve(kt_solver *solver, const request *asked, observers *watching)
{
    /* A reader of the log that goes away, as `head` does, must not cost the solution file. */
    if (asked->json || asked->solution || asked->basis || asked->trace || asked->report)
        (void)signal(SIGPIPE, SIG_IGN);
    *watching = (observers){asked->log, {.path = asked->trace}, {.model = asked->model}};
    kt_set_log_callback(solver, observe_line, watching);
    if (asked->trace || asked->report) kt_set_progress_callback(solver, observe_iterate, watching);
    if (asked->has_idle_interval)
        observe_line(watching, KT_LOG_WARNING,
                     "--checkpoint-interval does nothing without --checkpoint: no state is saved");
    limit_reading(asked->total_time);
    const kt_error error = read_input(solver, asked);
    if (error != KT_OK) return library_error(solver, error);
    watching->report.reading_seconds = seconds_now();
    return begin_trace(&watching->trace);
}

exit_status finish_solve(kt_solver *solver, const request *asked, observers *watching)
{
    end_reading(solver);
    if (asked->log) (void)fprintf(asked->log, "kappatau %s\n", kt_version());
    const kt_error error = solve_in_time(solver, asked);
    const exit_status status =
        error == KT_OK ? write_solutions(solver, asked) : library_error(solver, error);
    const exit_status traced = end_trace(&watching->trace);
    if (error == KT_OK && asked->report) TRY(write_page(asked->report, solver, &watching->report));
    return traced == EXIT_DONE ? status : traced;
}

exit_status solve_command(kt_solver *solver, char **words)
{
    request asked;
    TRY(parse_request(words, solver, &asked));
    if (asked.help) return show_help();
    catch_stop_signals();
    observers watching;
    TRY(prepare_solve(solver, &asked, &watching));
    return finish_solve(solver, &asked, &watching);
}
