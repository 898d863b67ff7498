#include "cli/settings.h"

#include "cli/handover.h"

#include "cli/arguments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char PEER_KEY[] = "peer=";

/* The older spellings that kt_set_option accepts, as a results file records them. */
static const struct alias {
    const char *older;
    const char *present;
} ALIASES[] = {{"form=whole", "form=augmented"}, {0}};

/* An option's value, or "". */
static const char *given(const arguments *parsed, const char *name)
{
    const char *value = option_value(parsed, name);
    return value ? value : "";
}

/* The default iteration limit is 1000 unless a method has its own, and files record it as none. */
static bool is_usual_limit(const kt_option_info *option, double number, const arguments *parsed)
{
    return !*given(parsed, "method") && strcmp(option->name, "iteration_limit") == 0 &&
           number == 1000;
}

static void note_option(settings *s, const arguments *parsed, int position)
{
    const kt_option_info *option = kt_option_at(position);
    const char *value = parsed->options[position];
    const double number = number_in(value);
    if (strcmp(option->name, "time_limit") == 0) s->time_limit = number;
    if (is_usual_limit(option, number, parsed)) return;
    if (strcmp(value, option->default_value) == 0 || number == number_in(option->default_value))
        return;
    char digits[WORD_SIZE];
    SET_TEXT(digits, "%.15g", number);
    const size_t used = strlen(s->options);
    (void)snprintf(s->options + used, sizeof s->options - used, "%s%s=%s", used ? " " : "",
                   option->name, isnan(number) ? value : digits);
}

/* The command tells one solver's rows from another's, so it must be recorded whole. */
static exit_status note_peer(settings *s)
{
    const size_t used = strlen(s->options);
    const size_t room = sizeof s->options - used;
    const int length =
        snprintf(s->options + used, room, "%s%s%s", used ? " " : "", PEER_KEY, s->peer);
    if ((size_t)length < room) return EXIT_DONE;
    return usage_error("--peer and the options take over %zu bytes to record; put the command in "
                       "a script",
                       sizeof s->options - 1);
}

/* In the working folder, since a set of models is often shared or read-only. */
static void name_csv_after_folder(settings *s)
{
    char *path = realpath(s->folder, NULL);
    SET_TEXT(s->usual_csv, "%s.bench.csv", path ? strrchr(path, '/') + 1 : "");
    s->csv = s->usual_csv;
    free(path);
}

exit_status parse_settings(char **words, kt_solver *solver, settings *s)
{
    *s = (settings){.time_limit = INFINITY};
    const char *grace = "10";
    const flag flags[] = {{"csv", .value = &s->csv, .needs = "the name of a file"},
                          {"expected", .value = &s->expected, .needs = "the name of a file"},
                          {"grace", .value = &grace, .needs = "a number of seconds"},
                          {"peer", .value = &s->peer, .needs = "a shell command"},
                          {"fresh", .is_given = &s->fresh},
                          {0}};
    arguments parsed;
    TRY(parse_arguments(words, (grammar){"folder", "bench needs a FOLDER", flags, false}, solver,
                        &parsed));
    s->help = parsed.help;
    if (s->help) return EXIT_DONE;
    s->folder = parsed.path;
    if (runs_on_ranks(given(&parsed, "backend")))
        return usage_error("bench runs no ranks: the back end %s is for solve alone",
                           given(&parsed, "backend"));
    if (option_value(&parsed, "checkpoint"))
        return usage_error("bench times whole solves: --checkpoint is for solve alone");
    if (option_value(&parsed, "checkpoint_interval"))
        notice("warning: --checkpoint-interval does nothing, since bench keeps no checkpoint");
    s->grace = number_in(grace);
    if (!(s->grace >= 0)) return usage_error("--grace needs a number of seconds, not '%s'", grace);
    for (int k = 0; k < MOST_OPTIONS; k++)
        if (parsed.options[k]) note_option(s, &parsed, k);
    if (!s->csv) name_csv_after_folder(s);
    return s->peer ? note_peer(s) : EXIT_DONE;
}

const char *peer_in(const char *options)
{
    const char *key = strstr(options, PEER_KEY);
    return key ? key + strlen(PEER_KEY) : NULL;
}

/* Copies the next word in its present spelling, and returns the text after it. */
static const char *take_option(const char *options, char word[SENTENCE_SIZE])
{
    const size_t length = strcspn(options, " ");
    (void)snprintf(word, SENTENCE_SIZE, "%.*s", (int)length, options);
    for (const struct alias *a = ALIASES; a->older; a++)
        if (strcmp(word, a->older) == 0) (void)snprintf(word, SENTENCE_SIZE, "%s", a->present);
    return options + length + (options[length] == ' ');
}

/* While hsd was the default, files did not record it. */
static const char *past_unrecorded_method(const char *recorded, const char *asked)
{
    char word[SENTENCE_SIZE];
    const char *rest = take_option(asked, word);
    const bool has_method = strncmp(recorded, "method=", strlen("method=")) == 0;
    return !has_method && strcmp(word, "method=hsd") == 0 ? rest : asked;
}

bool same_options(const char *recorded, const char *asked)
{
    while (*recorded && strncmp(recorded, PEER_KEY, strlen(PEER_KEY)) != 0) {
        char words[2][SENTENCE_SIZE];
        asked = take_option(past_unrecorded_method(recorded, asked), words[1]);
        recorded = take_option(recorded, words[0]);
        if (strcmp(words[0], words[1]) != 0) return false;
    }
    return strcmp(recorded, past_unrecorded_method(recorded, asked)) == 0;
}
