/* The words of `kappatau bench`. */
#ifndef KT_CLI_SETTINGS_H
#define KT_CLI_SETTINGS_H

#include "cli/record.h"

typedef struct settings {
    bool help;
    bool fresh;
    const char *folder;
    const char *expected; /* NULL if not given */
    const char *peer;     /* NULL if our own solver runs */
    const char *csv;
    char usual_csv[2 * NAME_SIZE];
    double time_limit;
    double grace;
    /* The options that differ from their defaults, in a fixed order. A plain number is
     * spelt one way; anything else, such as a size with a unit, stays as it was written.
     * A peer comes last, as "peer=" and its command. */
    char options[SENTENCE_SIZE];
} settings;

/* Gives the solver its options. */
exit_status parse_settings(char **words, kt_solver *solver, settings *s);

/* The peer's command in recorded options, or NULL if they are of our own solver. */
const char *peer_in(const char *options);

/* Compares recorded options. A value equals its alias; a peer's command must match exactly. */
bool same_options(const char *recorded, const char *asked);

#endif
