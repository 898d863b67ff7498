/* kappatau solve */
#include "cli/arguments.h"
#include "cli/files.h"
#include "cli/trace.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

typedef struct request {
    const char *model;
    const char *start;
    const char *trace;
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
    kt_release_workspace(solver);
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

static kt_error read_input(kt_solver *solver, const request *asked)
{
    const char *const outputs[] = {asked->json, asked->solution, asked->trace};
    kt_error error = KT_OK;
    for (size_t k = 0; k < sizeof outputs / sizeof *outputs; k++)
        if (error == KT_OK && outputs[k]) error = kt_check_writable(solver, outputs[k]);
    if (error == KT_OK) error = kt_read(solver, asked->model);
    return error == KT_OK && asked->start ? kt_read_start(solver, asked->start) : error;
}

static exit_status solve_file(kt_solver *solver, const request *asked)
{
    /* A reader of the log that goes away, as `head` does, must not cost the answer file. */
    if (asked->json || asked->solution || asked->trace) (void)signal(SIGPIPE, SIG_IGN);
    log_to(solver, asked->log);
    kt_error error = read_input(solver, asked);
    if (error != KT_OK) return library_error(solver, error);
    trace t = {.path = asked->trace};
    TRY(begin_trace(&t, solver));
    if (asked->log) (void)fprintf(asked->log, "kappatau %s\n", kt_version());
    error = solve_until_interrupted(solver);
    const exit_status status =
        error == KT_OK ? write_answers(solver, asked) : library_error(solver, error);
    const exit_status traced = end_trace(&t);
    return traced == EXIT_DONE ? status : traced;
}

/* An answer may replace the start, which has been read by then. */
static exit_status keep_files_apart(const request *asked)
{
    if (asked->start && strcmp(asked->start, "/dev/stdin") == 0 &&
        strcmp(asked->model, asked->start) == 0)
        return usage_error("only one of the model and the start can be standard input");
    if (names_standard_output(asked->trace) && names_standard_output(asked->solution))
        return usage_error("only one of --trace and --solution can be standard output");
    TRY(keep_apart(asked->json, asked->model, "the model"));
    TRY(keep_apart(asked->solution, asked->model, "the model"));
    TRY(keep_apart(asked->solution, asked->json, "the file of --json"));
    TRY(keep_apart(asked->trace, asked->model, "the model"));
    TRY(keep_apart(asked->trace, asked->start, "the start"));
    TRY(keep_apart(asked->trace, asked->json, "the file of --json"));
    return keep_apart(asked->trace, asked->solution, "the file of --solution");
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
                          {"start", .value = &asked.start, .needs = "the name of a file"},
                          {"trace", .value = &asked.trace, .needs = "the name of a file"},
                          {"quiet", .is_given = &quiet},
                          {0}};
    const grammar rules = {"model", "solve needs a MODEL file", flags, false};
    arguments parsed;
    TRY(parse_arguments(words, rules, solver, &parsed));
    if (parsed.help) return show_help();
    asked.model = input_path(parsed.path);
    asked.solution = output_path(asked.solution);
    asked.trace = output_path(asked.trace);
    if (asked.start) asked.start = input_path(asked.start);
    const bool is_piped =
        names_standard_output(asked.solution) || names_standard_output(asked.trace);
    if (!quiet) asked.log = is_piped ? stderr : stdout;
    if (format_word && !asked.solution) return usage_error("--solution-format needs --solution");
    if (asked.solution)
        TRY(choose_format(choice, format_word, asked.solution, &asked.solution_format));
    TRY(keep_files_apart(&asked));
    return solve_file(solver, &asked);
}
