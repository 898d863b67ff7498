/* kappatau solve */
#include "cli/arguments.h"
#include "cli/files.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

typedef struct request {
    const char *model;
    const char *json;
    const char *solution;
    kt_format solution_format;
    FILE *log; /* or NULL */
} request;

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

static kt_error solve_until_interrupted(kt_solver *solver)
{
    running = solver;
    struct sigaction action = {.sa_handler = interrupt_solver, .sa_flags = SA_RESTART};
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGINT, &action, NULL);
    const kt_error error = kt_solve(solver);
    running = NULL;
    return error;
}

/* One file that cannot be written must not cost the other. */
static exit_status write_answers(kt_solver *solver, const request *asked)
{
    exit_status status =
        kt_status_is_proven(kt_get_status(solver)) ? EXIT_DONE : EXIT_STOPPED_EARLY;
    kt_error error = asked->json ? kt_write_json(solver, asked->json) : KT_OK;
    if (error != KT_OK) status = library_error(solver, error);
    if (!asked->solution) return status;
    error = kt_write_solution(solver, asked->solution, asked->solution_format);
    return error == KT_OK ? status : library_error(solver, error);
}

static exit_status solve_file(kt_solver *solver, const request *asked)
{
    /* A reader of the log that goes away, as `head` does, must not cost the answer file. */
    if (asked->json || asked->solution) (void)signal(SIGPIPE, SIG_IGN);
    log_to(solver, asked->log);
    kt_error error = asked->json ? kt_check_writable(solver, asked->json) : KT_OK;
    if (error == KT_OK && asked->solution) error = kt_check_writable(solver, asked->solution);
    if (error == KT_OK) error = kt_read(solver, asked->model);
    if (error == KT_OK && asked->log) (void)fprintf(asked->log, "kappatau %s\n", kt_version());
    if (error == KT_OK) error = solve_until_interrupted(solver);
    return error == KT_OK ? write_answers(solver, asked) : library_error(solver, error);
}

exit_status solve_command(kt_solver *solver, char **words)
{
    const format_choice choice = {"solution-format", KT_FORMAT_JSON, KT_FORMAT_GUROBI,
                                  ".json, .csv or .sol", "json, csv, highs or gurobi"};
    request asked = {0};
    const char *format_word = NULL;
    bool quiet = false;
    const flag flags[] = {{"json", .value = &asked.json, .needs = "the name of a file"},
                          {"solution", .value = &asked.solution, .needs = "the name of a file"},
                          {choice.flag, .value = &format_word, .needs = choice.words},
                          {"quiet", .is_given = &quiet},
                          {0}};
    const grammar rules = {"model", "solve needs a MODEL file", flags, false};
    arguments parsed;
    TRY(parse_arguments(words, rules, solver, &parsed));
    if (parsed.help) return show_help();
    asked.model = input_path(parsed.path);
    asked.solution = output_path(asked.solution);
    if (!quiet) asked.log = names_standard_output(asked.solution) ? stderr : stdout;
    if (format_word && !asked.solution) return usage_error("--solution-format needs --solution");
    if (asked.solution)
        TRY(choose_format(choice, format_word, asked.solution, &asked.solution_format));
    TRY(keep_apart(asked.json, asked.model, "the model"));
    TRY(keep_apart(asked.solution, asked.model, "the model"));
    TRY(keep_apart(asked.solution, asked.json, "the file of --json"));
    return solve_file(solver, &asked);
}
