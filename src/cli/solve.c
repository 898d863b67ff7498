#include "cli/solve.h"

#include "cli/files.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

static _Atomic(kt_solver *) running;
static _Atomic(time_t) first_interrupt;

/* Ctrl-C again, after a pause, ends the program at once. Not at the second signal as such, since
 * tools such as `timeout` send theirs twice. */
static void interrupt_solver(int signal_number)
{
    const time_t now = time(NULL);
    if (!first_interrupt) first_interrupt = now;
    kt_interrupt(running);
    if (now - first_interrupt < 2) return;
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number);
}

void interrupt_on_ctrl_c(kt_solver *solver)
{
    running = solver;
    struct sigaction action = {.sa_handler = interrupt_solver, .sa_flags = SA_RESTART};
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGINT, &action, NULL);
}

static kt_error solve_until_interrupted(kt_solver *solver)
{
    interrupt_on_ctrl_c(solver);
    const kt_error error = kt_solve(solver);
    interrupt_on_ctrl_c(NULL);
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
    const char *const outputs[] = {asked->json, asked->solution, asked->basis, asked->trace};
    kt_error error = KT_OK;
    for (size_t k = 0; k < sizeof outputs / sizeof *outputs; k++)
        if (error == KT_OK && outputs[k]) error = kt_check_writable(solver, outputs[k]);
    if (error == KT_OK && asked->model) error = read_to_solve(solver, asked->model);
    if (error == KT_OK && asked->start_basis) error = kt_read_basis(solver, asked->start_basis);
    return error == KT_OK && asked->start ? kt_read_start(solver, asked->start) : error;
}

exit_status prepare_solve(kt_solver *solver, const request *asked, trace *t)
{
    /* A reader of the log that goes away, as `head` does, must not cost the solution file. */
    if (asked->json || asked->solution || asked->basis || asked->trace)
        (void)signal(SIGPIPE, SIG_IGN);
    log_to(solver, asked->log);
    const kt_error error = read_input(solver, asked);
    if (error != KT_OK) return library_error(solver, error);
    *t = (trace){.path = asked->trace};
    return begin_trace(t, solver);
}

exit_status finish_solve(kt_solver *solver, const request *asked, trace *t)
{
    if (asked->log) (void)fprintf(asked->log, "kappatau %s\n", kt_version());
    const kt_error error = solve_until_interrupted(solver);
    const exit_status status =
        error == KT_OK ? write_solutions(solver, asked) : library_error(solver, error);
    const exit_status traced = end_trace(t);
    return traced == EXIT_DONE ? status : traced;
}

exit_status solve_command(kt_solver *solver, char **words)
{
    request asked;
    TRY(parse_request(words, solver, &asked));
    if (asked.help) return show_help();
    trace t;
    TRY(prepare_solve(solver, &asked, &t));
    return finish_solve(solver, &asked, &t);
}
