#include "cli/cli.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

/* GCC's OpenMP threads spin for milliseconds before they sleep, which makes a solve ten times
 * slower when other programs want the cores. A short spin costs nothing on an idle machine. The
 * runtime reads its settings as it is loaded, so the command starts itself again; if it cannot, it
 * goes on. */
static void restart_with_short_spins(char **words)
{
    if (getenv("GOMP_SPINCOUNT") || getenv("OMP_WAIT_POLICY")) return;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes the path as a number
    const char *program = (const char *)getauxval(AT_EXECFN);
    if (program && setenv("GOMP_SPINCOUNT", "3000", 0) == 0) (void)execv(program, words);
}

static const struct command {
    const char *name;
    exit_status (*run)(kt_solver *solver, char **words);
} COMMANDS[] = {{"solve", solve_command}, {"convert", convert_command}, {"verify", verify_command},
                {"bench", bench_command}, {"doctor", doctor_command},   {0}};

static exit_status run_command(const struct command *command, char **words)
{
    kt_solver *solver = kt_create();
    if (!solver) return library_error(NULL, KT_ERROR_MEMORY);
    const exit_status status = command->run(solver, words);
    kt_free(solver);
    return status;
}

static exit_status run(char **words)
{
    const char *command = words[0];
    if (!command) {
        print_help(stderr);
        return EXIT_BAD_INPUT;
    }
    for (const struct command *known = COMMANDS; known->name; known++)
        if (strcmp(command, known->name) == 0) return run_command(known, words + 1);
    if (asks_for_help(command) || strcmp(command, "help") == 0) return show_help();
    if (strcmp(command, "--version") == 0) {
        printf("kappatau %s\n", kt_version());
        return EXIT_DONE;
    }
    return usage_error("unknown command '%s'; to solve a model, use 'kappatau solve MODEL'",
                       command);
}

int main(int count, char **words)
{
    if (count == 0) return EXIT_BAD_INPUT;
    restart_with_short_spins(words);
    (void)signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is an error like a full disk */
    return (int)run(words + 1);
}
