/* The words of `kappatau bench`. */
#ifndef KT_CLI_SETTINGS_H
#define KT_CLI_SETTINGS_H

#include "cli/record.h"

typedef struct settings {
    bool help;
    bool fresh;
    const char *folder;
    const char *expected; /* NULL if not given */
    const char *csv;
    char usual_csv[2 * NAME_SIZE];
    double time_limit;
    double grace;
    /* The options that differ from their defaults, spelt the same however they were given. */
    char options[SENTENCE_SIZE];
} settings;

/* Gives the solver its options. */
exit_status parse_settings(char **words, kt_solver *solver, settings *s);

#endif
