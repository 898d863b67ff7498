/* The command's errors and notices. */
#include "cli/cli.h"

#include "base/unicode.h"

#include <stdarg.h>

enum { LONGEST_MESSAGE = 8192 };

static FILE *diversion;

void divert_errors(char *buffer, size_t size)
{
    diversion = fmemopen(buffer, size - 1, "w");
    if (diversion) (void)setvbuf(diversion, NULL, _IONBF, 0);
}

static FILE *errors(void)
{
    return diversion ? diversion : stderr;
}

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
    (void)fputs("kappatau: ", errors());
    print_safely(errors(), message);
    (void)putc('\n', errors());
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
    (void)fputs("Try 'kappatau --help'.\n", errors());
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
    (void)fprintf(errors(), "kappatau: %s\n", solver ? kt_error_message(solver) : "out of memory");
    return error == KT_ERROR_MEMORY || error == KT_ERROR_DEVICE ? EXIT_NO_RESOURCES
                                                                : EXIT_BAD_INPUT;
}
