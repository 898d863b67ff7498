/* The command's errors and notices. */
#include "cli/cli.h"

#include "base/unicode.h"

#include <stdarg.h>

enum { LONGEST_MESSAGE = 8192 };

void print_safely(FILE *stream, const char *text)
{
    char printable[LONGEST_MESSAGE];
    kt_copy_printable(printable, LONGEST_MESSAGE, text);
    (void)fputs(printable, stream);
}

__attribute__((format(printf, 1, 0))) static void complain(const char *format, va_list values)
{
    char message[LONGEST_MESSAGE];
    (void)vsnprintf(message, sizeof message, format, values);
    (void)fputs("kappatau: ", stderr);
    print_safely(stderr, message);
    (void)putc('\n', stderr);
}

void notice(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    complain(format, values);
    va_end(values);
}

exit_status usage_error(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    complain(format, values);
    va_end(values);
    (void)fputs("Try 'kappatau --help'.\n", stderr);
    return EXIT_BAD_INPUT;
}

exit_status input_error(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    complain(format, values);
    va_end(values);
    return EXIT_BAD_INPUT;
}

exit_status library_error(const kt_solver *solver, kt_error error)
{
    if (error == KT_ERROR_OPTION) return usage_error("%s", kt_error_message(solver));
    (void)fprintf(stderr, "kappatau: %s\n", solver ? kt_error_message(solver) : "out of memory");
    return error == KT_ERROR_MEMORY || error == KT_ERROR_DEVICE ? EXIT_NO_RESOURCES
                                                                : EXIT_BAD_INPUT;
}
