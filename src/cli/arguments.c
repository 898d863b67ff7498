#include "cli/arguments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct parser {
    char **cursor;
    grammar rules;
    kt_solver *solver;
    arguments *parsed;
} parser;

static const flag *find_flag(const parser *p, const char *name)
{
    for (const flag *own = p->rules.flags; own->name; own++)
        if (strcmp(own->name, name) == 0) return own;
    return NULL;
}

static exit_status set_option(parser *p, char *name, const char *value)
{
    if (!p->solver) return usage_error("this command has no option '--%s'", name);
    const kt_error error = kt_set_option(p->solver, name, value);
    if (error != KT_OK) return library_error(p->solver, error);
    for (char *c = strchr(name, '-'); c; c = strchr(c, '-')) *c = '_';
    for (int k = 0; k < MOST_OPTIONS && kt_option_at(k); k++)
        if (strcmp(kt_option_at(k)->name, name) == 0) p->parsed->options[k] = value;
    return EXIT_DONE;
}

/* A missing value is passed on as an empty one, so that the message says what the option takes. */
static const char *take_value(parser *p)
{
    const char *next = p->cursor[1];
    return next && strncmp(next, "--", 2) != 0 ? *++p->cursor : "";
}

/* Reads "--name", "--name=value" or "--name value", and leaves the cursor on the last word used. */
static exit_status parse_flag(parser *p)
{
    char *name = *p->cursor + 2;
    char *equals = strchr(name, '=');
    if (equals) *equals = '\0';
    const flag *own = find_flag(p, name);
    const bool is_switch = own && own->is_given;
    if (is_switch && !equals) {
        *own->is_given = true;
        return EXIT_DONE;
    }
    if (is_switch || strcmp(name, "help") == 0) return usage_error("--%s takes no value", name);
    const char *value = equals ? equals + 1 : take_value(p);
    if (!own) return set_option(p, name, value);
    *own->value = value;
    return *value ? EXIT_DONE : usage_error("--%s needs %s", name, own->needs);
}

static exit_status parse_word(parser *p)
{
    const char *word = *p->cursor;
    if (asks_for_help(word))
        p->parsed->help = true;
    else if (strncmp(word, "--", 2) == 0)
        return parse_flag(p);
    else if (word[0] == '-' && word[1])
        return usage_error("unknown option '%s'", word);
    else if (!p->rules.noun)
        return usage_error("this command takes no arguments but its options, and '%s' is none",
                           word);
    else if (!p->parsed->path)
        p->parsed->path = word;
    else if (p->rules.takes_two_paths && !p->parsed->second_path)
        p->parsed->second_path = word;
    else
        return usage_error("one %s at a time: '%s' is a path too many", p->rules.noun, word);
    return EXIT_DONE;
}

exit_status parse_arguments(char **words, grammar rules, kt_solver *solver, arguments *parsed)
{
    *parsed = (arguments){0};
    for (parser p = {words, rules, solver, parsed}; *p.cursor && !parsed->help; p.cursor++)
        TRY(parse_word(&p));
    const char *last_path = rules.takes_two_paths ? parsed->second_path : parsed->path;
    return last_path || parsed->help || !rules.noun ? EXIT_DONE : usage_error("%s", rules.missing);
}

const char *option_value(const arguments *parsed, const char *name)
{
    for (int k = 0; k < MOST_OPTIONS && kt_option_at(k); k++)
        if (strcmp(kt_option_at(k)->name, name) == 0) return parsed->options[k];
    return NULL;
}

double number_in(const char *text)
{
    char copy[256];
    (void)snprintf(copy, sizeof copy, "%s", text);
    char *exponent = strpbrk(copy, "dD");
    if (exponent) *exponent = 'e';
    char *rest = NULL;
    const double number = strtod(copy, &rest);
    return *copy && !*rest ? number : NAN;
}
