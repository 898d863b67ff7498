#include "cli/handover.h"
#include "cli/signals.h"
#include "cli/startup.h"

#include <string.h>

static const struct command {
    const char *name;
    exit_status (*run)(kt_solver *solver, char **words);
} COMMANDS[] = {{"solve", solve_command},
                {"convert", convert_command},
                {"verify", verify_command},
                {"iis", iis_command},
                {"bench", bench_command},
                {"doctor", doctor_command},
                {0}};

static exit_status run_command(const struct command *command, char **words)
{
    kt_solver *solver = kt_create();
    if (!solver) return library_error(NULL, KT_ERROR_MEMORY);
    const exit_status status = command->run(solver, words);
    forget_solver();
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
    if (words[1] && strcmp(words[1], "-AMPL") == 0)
        return run_command(&(struct command){.run = ampl_command}, words);
    for (const struct command *known = COMMANDS; known->name; known++)
        if (strcmp(command, known->name) == 0) return run_command(known, words + 1);
    if (asks_for_help(command) || strcmp(command, "help") == 0 || strcmp(command, "-=") == 0)
        return show_help();
    if (strcmp(command, "--version") == 0 || strcmp(command, "-v") == 0) {
        printf("kappatau %s\n", kt_version());
        return EXIT_DONE;
    }
    return usage_error("unknown command '%s'; to solve a model, use 'kappatau solve MODEL'",
                       command);
}

int main(int count, char **words)
{
    if (count == 0) return EXIT_BAD_INPUT;
    TRY(hand_over(words));
    TRY(start_command());
    return (int)run(words + 1);
}
