/* The words of `kappatau solve`. */
#ifndef KT_CLI_ARGUMENTS_H
#define KT_CLI_ARGUMENTS_H

#include "cli/cli.h"

typedef struct solve_arguments {
    const char *model;
    const char *json;
    bool quiet;
    bool help;
} solve_arguments;

/* Flags that are options of the library go to the solver. Cuts words at their '='. */
exit_status parse_arguments(char **words, kt_solver *solver, solve_arguments *arguments);

#endif
