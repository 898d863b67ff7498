/* kappatau STUB -AMPL [KEYWORD=VALUE...]: the protocol by which AMPL, JuMP and Pyomo call a solver.
 * The keywords become the flags of `kappatau solve`. */
#include "cli/signals.h"
#include "cli/solve.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WORDS = 256, TEXT_SIZE = 4 * PATH_MAX };

static const char SPACES[] = " \t\r\n";

/* The words of the solve command, which point into the text. */
typedef struct command_line {
    char *words[MOST_WORDS + 1];
    int count;
    char text[TEXT_SIZE];
    size_t used;
    bool is_quiet;
    bool decides_crossover;
} command_line;

typedef struct span {
    const char *begin;
    int length;
} span;

static span span_of(const char *text)
{
    return (span){text, (int)strlen(text)};
}

static bool is(span word, const char *text)
{
    return (size_t)word.length == strlen(text) &&
           strncmp(word.begin, text, (size_t)word.length) == 0;
}

static exit_status add_word(command_line *line, const char *before, span first, const char *between,
                            span second)
{
    char *word = line->text + line->used;
    const size_t room = TEXT_SIZE - line->used;
    const int length = snprintf(word, room, "%s%.*s%s%.*s", before, first.length, first.begin,
                                between, second.length, second.begin);
    if (line->count == MOST_WORDS || (size_t)length >= room)
        return input_error("the options are too many, or too long");
    line->words[line->count++] = word;
    line->used += (size_t)length + 1;
    return EXIT_DONE;
}

/* AMPL's users write a switch as 0 or 1, and Pyomo's as False or True. */
static span spell_switch(span name, span value)
{
    for (int k = 0; kt_option_at(k); k++) {
        if (!is(name, kt_option_at(k)->name) || !strstr(kt_option_at(k)->values, "off")) continue;
        if (is(value, "0") || is(value, "False") || is(value, "false")) return span_of("off");
        if (is(value, "1") || is(value, "True") || is(value, "true")) return span_of("on");
    }
    return value;
}

static exit_status add_keyword(command_line *line, span name, span value)
{
    if (!value.length)
        return input_error("the option '%.*s' needs a value, as in time_limit=60", name.length,
                           name.begin);
    if (is(name, "outlev")) {
        line->is_quiet = is(value, "0");
        return EXIT_DONE;
    }
    if (is(name, "wantsol") || is(name, "timing")) return EXIT_DONE; /* Both are always on. */
    if (is(name, "total_time"))
        return is(value, "0") ? EXIT_DONE
                              : add_word(line, "--total-time", span_of(""), "", span_of(""));
    value = spell_switch(name, value);
    if (is(name, "solution") || is(name, "quiet") || is(name, "solution_format") || is(name, "mu"))
        return input_error("the option '%.*s' does not go with -AMPL", name.length, name.begin);
    line->decides_crossover |= is(name, "crossover") || (is(name, "partition") && is(value, "on"));
    TRY(add_word(line, "--", name, "=", value));
    for (char *c = line->words[line->count - 1]; *c != '='; c++)
        if (*c == '_') *c = '-';
    return EXIT_DONE;
}

/* Takes "name=value", "name = value" or "name value". A value with spaces is in quotes. */
static exit_status add_keywords(command_line *line, const char *c)
{
    while (*(c += strspn(c, SPACES))) {
        const span name = {c, (int)strcspn(c, "= \t\r\n")};
        c += name.length;
        c += strspn(c, SPACES);
        if (*c == '=') c += 1 + strspn(c + 1, SPACES);
        const char *closing = *c == '"' || *c == '\'' ? strchr(c + 1, *c) : NULL;
        const span value =
            closing ? (span){c + 1, (int)(closing - c - 1)} : (span){c, (int)strcspn(c, SPACES)};
        c = closing ? closing + 1 : c + value.length;
        TRY(add_keyword(line, name, value));
    }
    return EXIT_DONE;
}

/* On the command line the shell has dealt with spaces and quotes. */
static exit_status add_arguments(command_line *line, char **words)
{
    for (; *words; words++) {
        const span name = {*words, (int)strcspn(*words, "=")};
        const char *value = name.begin[name.length] ? name.begin + name.length + 1 : "";
        if (!name.begin[name.length] && words[1]) value = *++words;
        TRY(add_keyword(line, name, span_of(value)));
    }
    return EXIT_DONE;
}

/* Pyomo and JuMP give the stub with its .nl, and AMPL without. */
static exit_status add_files(command_line *line, const char *given)
{
    span stub = span_of(given);
    const char *const folder = *given == '-' ? "./" : "";
    char path[PATH_MAX];
    SET_TEXT(path, "%s.nl", given);
    if (access(path, F_OK) != 0 && stub.length > 3 && strcmp(given + stub.length - 3, ".nl") == 0)
        stub.length -= 3;
    TRY(add_word(line, folder, stub, ".nl", span_of("")));
    return add_word(line, "--solution=", stub, ".sol", span_of(""));
}

static exit_status translate(command_line *line, const char *stub, char **keywords)
{
    const char *from_environment = getenv("kappatau_options");
    TRY(add_files(line, stub));
    if (from_environment) TRY(add_keywords(line, from_environment));
    TRY(add_arguments(line, keywords));
    return line->decides_crossover ? EXIT_DONE
                                   : add_keyword(line, span_of("crossover"), span_of("on"));
}

exit_status ampl_command(kt_solver *solver, char **words)
{
    command_line line = {0};
    request asked;
    TRY(translate(&line, words[0], words + 2));
    TRY(parse_request(line.words, solver, &asked));
    asked.solution_format = KT_FORMAT_AMPL;
    if (line.is_quiet) asked.log = NULL;
    catch_stop_signals();
    observers watching;
    TRY(prepare_solve(solver, &asked, &watching));
    const exit_status status = finish_solve(solver, &asked, &watching);
    /* The callers take any status but 0 for a crash. The result code tells of an early stop. */
    return status == EXIT_STOPPED_EARLY ? EXIT_DONE : status;
}
