/* kappatau convert */
#include "cli/arguments.h"
#include "cli/files.h"
#include "formats/notice.h"

#include <string.h>

static void print_warning(void *unused, kt_log_level level, const char *line)
{
    (void)unused;
    if (level == KT_LOG_WARNING && !strstr(line, KT_INTEGER_NOTICE)) notice("warning: %s", line);
}

exit_status convert_command(kt_solver *solver, char **words)
{
    const format_choice choice = {"format", KT_FORMAT_MPS, KT_FORMAT_LP, ".mps or .lp",
                                  "mps or lp"};
    const char *format_word = NULL;
    const flag flags[] = {{choice.flag, .value = &format_word, .needs = choice.words}, {0}};
    const grammar rules = {"conversion", "convert needs a model IN and a file OUT", flags, true};
    arguments parsed;
    TRY(parse_arguments(words, rules, NULL, &parsed));
    if (parsed.help) return show_help();
    const char *in = input_path(parsed.path);
    const char *out = output_path(parsed.second_path);
    kt_format format = KT_FORMAT_AUTO;
    TRY(choose_format(choice, format_word, out, &format));
    TRY(keep_apart(out, in, "the model"));

    kt_set_log_callback(solver, print_warning, NULL);
    kt_error error = kt_check_writable(solver, out);
    if (error == KT_OK) error = kt_read(solver, in);
    if (error == KT_OK) error = kt_write_model(solver, out, format);
    return error == KT_OK ? EXIT_DONE : library_error(solver, error);
}
