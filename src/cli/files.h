/* What the commands that read and write files share. */
#ifndef KT_CLI_FILES_H
#define KT_CLI_FILES_H

#include "cli/cli.h"

/* The path that the library takes: "-" stands for standard input, or output. */
const char *input_path(const char *word);
const char *output_path(const char *word);

/* kt_read for a model that will be solved, so CUDA may start meanwhile. */
kt_error read_to_solve(kt_solver *solver, const char *path);

bool names_standard_output(const char *word);

/* Refuses an output that would replace another file of the command. Either may be NULL. */
exit_status keep_apart(const char *output, const char *other, const char *what_other_is);

/* A format by its word, if one is given, else by the path's suffix. It must lie between first and
 * last. flag names the option that takes the word. */
typedef struct format_choice {
    const char *flag;
    kt_format first;
    kt_format last;
    const char *suffixes;
    const char *words;
} format_choice;
exit_status choose_format(format_choice choice, const char *word, const char *path,
                          kt_format *format);

/* Writes a file whole, or not at all. */
exit_status save_text(const char *path, const char *text);

/* Sends the solver's warnings to standard error, and the rest of its log to the stream, if that is
 * not NULL. */
void log_to(kt_solver *solver, FILE *stream);

/* The callback that log_to sets. */
void print_log_line(void *stream, kt_log_level level, const char *line);

#endif
