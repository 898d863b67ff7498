#include "cli/arguments.h"

#include <string.h>

static exit_status set_flag(const char *name, const char *value, kt_solver *solver,
                            solve_arguments *arguments)
{
    if (strcmp(name, "json") == 0) {
        arguments->json = value;
        return *value ? EXIT_DONE : usage_error("--json needs the name of a file");
    }
    if (strcmp(name, "quiet") == 0 || strcmp(name, "help") == 0)
        return usage_error("--%s takes no value", name);
    const kt_error error = kt_set_option(solver, name, value);
    return error == KT_OK ? EXIT_DONE : library_error(solver, error);
}

/* Reads "--name=value" or "--name value", and leaves *cursor on the last word used. A missing value
 * is passed on as an empty one, so that the message says what the option takes. */
static exit_status parse_flag(char ***cursor, kt_solver *solver, solve_arguments *arguments)
{
    char *name = **cursor + 2;
    char *equals = strchr(name, '=');
    if (equals) {
        *equals = '\0';
        return set_flag(name, equals + 1, solver, arguments);
    }
    const char *next = (*cursor)[1];
    if (!next || strncmp(next, "--", 2) == 0) return set_flag(name, "", solver, arguments);
    ++*cursor;
    return set_flag(name, next, solver, arguments);
}

static exit_status parse_word(char ***cursor, kt_solver *solver, solve_arguments *arguments)
{
    const char *word = **cursor;
    if (asks_for_help(word))
        arguments->help = true;
    else if (strcmp(word, "--quiet") == 0)
        arguments->quiet = true;
    else if (strncmp(word, "--", 2) == 0)
        return parse_flag(cursor, solver, arguments);
    else if (word[0] == '-')
        return usage_error("unknown option '%s'", word);
    else if (arguments->model)
        return usage_error("one model at a time: got '%s' and '%s'", arguments->model, word);
    else
        arguments->model = word;
    return EXIT_DONE;
}

exit_status parse_arguments(char **words, kt_solver *solver, solve_arguments *arguments)
{
    *arguments = (solve_arguments){0};
    for (; *words && !arguments->help; words++) {
        const exit_status status = parse_word(&words, solver, arguments);
        if (status != EXIT_DONE) return status;
    }
    return arguments->model || arguments->help ? EXIT_DONE
                                               : usage_error("solve needs a MODEL file");
}
