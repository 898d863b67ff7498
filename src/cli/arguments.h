/* The words of a command that takes up to two paths, flags of its own, and the library's options.
 */
#ifndef KT_CLI_ARGUMENTS_H
#define KT_CLI_ARGUMENTS_H

#include "cli/cli.h"

enum { MOST_OPTIONS = 64 };

typedef struct flag {
    const char *name;
    bool *is_given;     /* for a flag that takes no value, or else: */
    const char **value; /* where its value goes */
    const char *needs;  /* and what that is, as "the name of a file" */
} flag;

typedef struct grammar {
    const char *noun;    /* what the path names, as "model"; NULL if the command takes none */
    const char *missing; /* the complaint if there is none */
    const flag *flags;   /* the last has no name */
    bool takes_two_paths;
} grammar;

typedef struct arguments {
    const char *path;
    const char *second_path;
    const char *options[MOST_OPTIONS]; /* in the order of kt_option_at; NULL where not given */
    bool help;
} arguments;

/* Flags that are options of the library go to the solver, or are refused if that is NULL. Cuts
 * words at their '='. */
exit_status parse_arguments(char **words, grammar rules, kt_solver *solver, arguments *parsed);

/* The value that was given for an option of the library, or NULL. */
const char *option_value(const arguments *parsed, const char *name);

/* NaN if it is none. As in the library, an exponent may be written with D. */
double number_in(const char *text);

#endif
