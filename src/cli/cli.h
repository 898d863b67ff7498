/* The kappatau command. Of the library it calls the public API, kt_write_file, and for the
 * report a pool and kt_add_term. */
#ifndef KT_CLI_CLI_H
#define KT_CLI_CLI_H

#include "kappatau.h"

#include <stdbool.h>
#include <stdio.h>

typedef enum exit_status {
    EXIT_DONE = 0, /* for a solve: a certified status */
    EXIT_STOPPED_EARLY = 1,
    EXIT_NOT_CERTIFIED = 1, /* for verify */
    EXIT_BAD_INPUT = 2,
    EXIT_NO_RESOURCES = 3
} exit_status;

/* Passes a failure, which has had its message, up to the caller. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const exit_status tried = (call);                                                          \
        if (tried != EXIT_DONE) return tried;                                                      \
    } while (0)

/* Sets an array of characters, cutting what does not fit. */
#define SET_TEXT(array, ...) ((void)snprintf(array, sizeof(array), __VA_ARGS__))

/* Each takes a new solver, and the words after its name, ending with NULL. */
exit_status solve_command(kt_solver *solver, char **words);
exit_status convert_command(kt_solver *solver, char **words);
exit_status verify_command(kt_solver *solver, char **words);
exit_status iis_command(kt_solver *solver, char **words);
exit_status bench_command(kt_solver *solver, char **words);
exit_status doctor_command(kt_solver *solver, char **words);

/* Its words are the stub, "-AMPL", and any keywords. */
exit_status ampl_command(kt_solver *solver, char **words);

bool asks_for_help(const char *word);

void print_help(FILE *stream);

/* On standard output. */
exit_status show_help(void);

/* Each prints a message on standard error, and returns the exit status that goes with it. */
exit_status usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
exit_status input_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
exit_status library_error(const kt_solver *solver, kt_error error);

/* Prints a message on standard error, where the command can go on. */
void notice(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Sends all later messages to a buffer of zeros instead. */
void divert_errors(char *buffer, size_t size);

/* For text from a user, such as a file's name: a control code is printed as '?'. */
void print_safely(FILE *stream, const char *text);

#endif
