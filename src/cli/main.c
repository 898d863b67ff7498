#include "cli/cli.h"

#include <string.h>

static exit_status run(char **words)
{
    const char *command = words[0];
    if (!command) {
        print_help(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(command, "solve") == 0) return solve_command(words + 1);
    if (strcmp(command, "--help") == 0 || strcmp(command, "-h") == 0 ||
        strcmp(command, "help") == 0) {
        print_help(stdout);
        return EXIT_DONE;
    }
    if (strcmp(command, "--version") == 0) {
        printf("kappatau %s\n", kt_version());
        return EXIT_DONE;
    }
    return usage_error("unknown command '%s'; to solve a model, use 'kappatau solve MODEL'",
                       command);
}

int main(int count, char **words)
{
    return (int)(count > 0 ? run(words + 1) : EXIT_BAD_INPUT);
}
