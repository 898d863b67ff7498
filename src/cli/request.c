#include "cli/request.h"

#include "cli/arguments.h"
#include "cli/files.h"
#include "cli/total_time.h"

#include <string.h>

/* A solution or a basis file may replace the start, which has been read by then. */
static exit_status keep_files_apart(const request *asked)
{
    if (asked->start && asked->start_basis)
        return usage_error("only one of --start and --start-basis can give the start");
    const char *start = asked->start ? asked->start : asked->start_basis;
    if (start && strcmp(start, "/dev/stdin") == 0 && strcmp(asked->model, start) == 0)
        return usage_error("only one of the model and the start can be standard input");
    if (names_standard_output(asked->trace) && names_standard_output(asked->solution))
        return usage_error("only one of --trace and --solution can be standard output");
    TRY(keep_apart(asked->json, asked->model, "the model"));
    TRY(keep_apart(asked->solution, asked->model, "the model"));
    TRY(keep_apart(asked->solution, asked->json, "the file of --json"));
    TRY(keep_apart(asked->trace, asked->model, "the model"));
    TRY(keep_apart(asked->trace, start, "the start"));
    TRY(keep_apart(asked->trace, asked->json, "the file of --json"));
    TRY(keep_apart(asked->trace, asked->solution, "the file of --solution"));
    TRY(keep_apart(asked->basis, asked->model, "the model"));
    TRY(keep_apart(asked->basis, asked->json, "the file of --json"));
    TRY(keep_apart(asked->basis, asked->solution, "the file of --solution"));
    return keep_apart(asked->basis, asked->trace, "the file of --trace");
}

static exit_status check_checkpoint(const request *asked)
{
    const char *path = asked->checkpoint;
    if (path && (!*path || strcmp(path, "-") == 0))
        return usage_error("--checkpoint needs the name of a file");
    TRY(keep_apart(path, asked->model, "the model"));
    TRY(keep_apart(path, asked->start ? asked->start : asked->start_basis, "the start"));
    const char *const outputs[] = {asked->json, asked->solution, asked->basis, asked->trace};
    for (size_t k = 0; k < sizeof outputs / sizeof *outputs; k++)
        TRY(keep_apart(outputs[k], path, "the checkpoint"));
    return EXIT_DONE;
}

static exit_status check_report(const request *asked)
{
    const char *path = asked->report;
    if (names_standard_output(path) &&
        (names_standard_output(asked->trace) || names_standard_output(asked->solution) ||
         names_standard_output(asked->json)))
        return usage_error("only one of --report and the other files can be standard output");
    TRY(keep_apart(path, asked->model, "the model"));
    TRY(keep_apart(path, asked->start ? asked->start : asked->start_basis, "the start"));
    TRY(keep_apart(path, asked->json, "the file of --json"));
    TRY(keep_apart(path, asked->solution, "the file of --solution"));
    TRY(keep_apart(path, asked->basis, "the file of --basis"));
    TRY(keep_apart(path, asked->trace, "the file of --trace"));
    return keep_apart(path, asked->checkpoint, "the checkpoint");
}

static bool has_option(const arguments *parsed, const char *name, const char *value)
{
    const char *given = option_value(parsed, name);
    return given && strcmp(given, value) == 0;
}

static exit_status ask_for_basis(kt_solver *solver, const arguments *parsed, const char *path)
{
    const kt_format format = kt_format_of_path(path);
    if (format != KT_FORMAT_MPS_BASIS && format != KT_FORMAT_HIGHS_BASIS)
        return usage_error("%s: the name of a basis file must end in .bas or .basis", path);
    if (has_option(parsed, "method", "simplex")) return EXIT_DONE;
    if (has_option(parsed, "crossover", "off"))
        return usage_error("--basis needs crossover or --method simplex, but --crossover is off");
    const kt_error error = kt_set_option(solver, "crossover", "on");
    return error == KT_OK ? EXIT_DONE : library_error(solver, error);
}

exit_status parse_request(char **words, kt_solver *solver, request *asked)
{
    const format_choice choice = {"solution-format", KT_FORMAT_JSON, KT_FORMAT_GUROBI,
                                  ".json, .csv or .sol", "json, csv, highs or gurobi"};
    *asked = (request){0};
    const char *format_word = NULL;
    bool quiet = false;
    bool is_total = false;
    const flag flags[] = {
        {"json", .value = &asked->json, .needs = "the name of a file"},
        {"solution", .value = &asked->solution, .needs = "the name of a file"},
        {choice.flag, .value = &format_word, .needs = choice.words},
        {"start", .value = &asked->start, .needs = "the name of a file"},
        {"basis", .value = &asked->basis, .needs = "the name of a file"},
        {"start-basis", .value = &asked->start_basis, .needs = "the name of a file"},
        {"trace", .value = &asked->trace, .needs = "the name of a file"},
        {"report", .value = &asked->report, .needs = "the name of a file"},
        {"total-time", .is_given = &is_total},
        {"quiet", .is_given = &quiet},
        {0}};
    const grammar rules = {"model", "solve needs a MODEL file", flags, false};
    arguments parsed;
    TRY(parse_arguments(words, rules, solver, &parsed));
    asked->help = parsed.help;
    if (asked->help) return EXIT_DONE;
    if (is_total) TRY(parse_total_time(&parsed, &asked->total_time));
    asked->ranging = has_option(&parsed, "ranging", "on");
    asked->model = input_path(parsed.path);
    asked->solution = output_path(asked->solution);
    asked->trace = output_path(asked->trace);
    asked->report = output_path(asked->report);
    if (asked->start) asked->start = input_path(asked->start);
    if (asked->start_basis) asked->start_basis = input_path(asked->start_basis);
    const bool is_piped = names_standard_output(asked->solution) ||
                          names_standard_output(asked->trace) ||
                          names_standard_output(asked->report);
    if (!quiet) asked->log = is_piped ? stderr : stdout;
    if (format_word && !asked->solution) return usage_error("--solution-format needs --solution");
    if (asked->solution)
        TRY(choose_format(choice, format_word, asked->solution, &asked->solution_format));
    if (asked->basis) TRY(ask_for_basis(solver, &parsed, asked->basis));
    asked->checkpoint = option_value(&parsed, "checkpoint");
    asked->has_idle_interval = !asked->checkpoint && option_value(&parsed, "checkpoint_interval");
    TRY(check_checkpoint(asked));
    TRY(check_report(asked));
    return keep_files_apart(asked);
}
