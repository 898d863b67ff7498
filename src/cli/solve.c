/* kappatau solve */
#include "cli/arguments.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <time.h>

typedef struct request {
    const char *model;
    const char *json;
    bool quiet;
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

static void print_line(void *user_data, kt_log_level level, const char *line)
{
    const request *asked = user_data;
    if (level == KT_LOG_WARNING) {
        (void)fprintf(stderr, "kappatau: warning: %s\n", line);
    } else if (!asked->quiet) {
        (void)puts(line);
        (void)fflush(stdout);
    }
}

static bool same_file(const char *path, const char *other_path)
{
    struct stat file;
    struct stat other;
    return stat(path, &file) == 0 && stat(other_path, &other) == 0 && S_ISREG(file.st_mode) &&
           file.st_dev == other.st_dev && file.st_ino == other.st_ino;
}

static kt_error solve_file(kt_solver *solver, const request *asked)
{
    kt_error error = asked->json ? kt_check_writable(solver, asked->json) : KT_OK;
    if (error == KT_OK) error = kt_read(solver, asked->model);
    if (error == KT_OK && !asked->quiet) printf("kappatau %s\n", kt_version());
    if (error == KT_OK) error = solve_until_interrupted(solver);
    if (error == KT_OK && asked->json) error = kt_write_json(solver, asked->json);
    return error;
}

static exit_status run(kt_solver *solver, char **words)
{
    request asked = {0};
    const flag flags[] = {{"json", .value = &asked.json, .needs = "the name of a file"},
                          {"quiet", .is_given = &asked.quiet},
                          {0}};
    arguments parsed;
    TRY(parse_arguments(words, (grammar){"model", "solve needs a MODEL file", flags}, solver,
                        &parsed));
    if (parsed.help) {
        print_help(stdout);
        return EXIT_DONE;
    }
    asked.model = parsed.path;
    if (asked.json && same_file(asked.json, asked.model))
        return usage_error("--json would overwrite the model, '%s'", asked.model);

    /* A reader of the log that goes away, as `head` does, must not cost the answer file. */
    if (asked.json) (void)signal(SIGPIPE, SIG_IGN);
    kt_set_log_callback(solver, print_line, &asked);
    const kt_error error = solve_file(solver, &asked);
    if (error != KT_OK) return library_error(solver, error);
    return kt_status_is_proven(kt_get_status(solver)) ? EXIT_DONE : EXIT_STOPPED_EARLY;
}

exit_status solve_command(char **words)
{
    kt_solver *solver = kt_create();
    if (!solver) return library_error(NULL, KT_ERROR_MEMORY);
    const exit_status status = run(solver, words);
    kt_free(solver);
    return status;
}
