/* What the command says for itself: its help and its errors. */
#include "cli/cli.h"

#include <stdarg.h>
#include <string.h>

enum { FLAG_WIDTH = 26 };

static void print_option(FILE *stream, const kt_option_info *option)
{
    char flag[128];
    (void)snprintf(flag, sizeof flag, "--%s %s", option->name, option->values);
    for (char *c = strchr(flag, '_'); c; c = strchr(c, '_')) *c = '-';
    if (strlen(flag) >= FLAG_WIDTH) {
        (void)fprintf(stream, "  %s\n", flag);
        flag[0] = '\0';
    }
    (void)fprintf(stream, "  %-*s%s [%s]\n", FLAG_WIDTH, flag, option->help, option->default_value);
}

bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

void print_help(FILE *stream)
{
    (void)fputs("Usage: kappatau solve MODEL [options]\n"
                "       kappatau doctor\n"
                "       kappatau --help | --version\n"
                "\n"
                "Solves the linear program in MODEL, an MPS file (fixed or free, plain or gzip),\n"
                "and checks a proof of the answer. Integer columns are relaxed.\n"
                "doctor lists the GPUs and their libraries, and checks each against the CPU.\n"
                "\n"
                "Options, with their defaults:\n"
                "  --json FILE               write the answer: status, values, duals or rays\n"
                "  --quiet                   print only warnings and errors\n",
                stream);
    for (int k = 0; kt_option_at(k); k++) print_option(stream, kt_option_at(k));
    (void)fputs(
        "\n"
        "Ctrl-C stops the solve and keeps the best point so far. Again, 2 s later, it quits.\n"
        "\n"
        "Exit status:\n"
        "  0  a proven answer: optimal, infeasible or unbounded\n"
        "  1  stopped early: at a limit, a stall or Ctrl-C\n"
        "  2  bad input or usage\n"
        "  3  out of memory, or a GPU that is missing or has faulted\n"
        "\n"
        "Example: kappatau solve model.mps.gz --time-limit 60 --json answer.json\n",
        stream);
}

exit_status usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fputs("kappatau: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputs("\nTry 'kappatau --help'.\n", stderr);
    va_end(arguments);
    return EXIT_BAD_INPUT;
}

exit_status library_error(const kt_solver *solver, kt_error error)
{
    if (error == KT_ERROR_OPTION) return usage_error("%s", kt_error_message(solver));
    (void)fprintf(stderr, "kappatau: %s\n", solver ? kt_error_message(solver) : "out of memory");
    return error == KT_ERROR_MEMORY || error == KT_ERROR_DEVICE ? EXIT_NO_RESOURCES
                                                                : EXIT_BAD_INPUT;
}
