/* kappatau iis */
#include "cli/arguments.h"
#include "cli/files.h"
#include "cli/signals.h"
#include "cli/total_time.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

/* sides has room for the columns, and then the rows. */
static exit_status find_and_write(kt_solver *solver, kt_sides *sides, const char *out,
                                  kt_format format)
{
    kt_sides *rows = sides + kt_columns(solver);
    kt_iis_result result;
    kt_error error = kt_find_iis(solver, sides, rows, &result);
    if (error == KT_OK && result.members > 0)
        error = kt_write_subsystem(solver, sides, rows, out, format);
    if (error != KT_OK) return library_error(solver, error);
    if (result.outcome == KT_IIS_FEASIBLE)
        notice("the model is feasible, so it has no infeasible subsystem; nothing is written");
    if (result.outcome == KT_IIS_UNKNOWN)
        notice("the solve ended as %s, before any subsystem was found; nothing is written",
               kt_status_name(result.stop));
    return result.stop == KT_UNSOLVED ? EXIT_DONE : EXIT_STOPPED_EARLY;
}

static exit_status prepare(kt_solver *solver, const char *in, const char *out, double total_time,
                           FILE *log)
{
    log_to(solver, log);
    catch_stop_signals();
    limit_reading(total_time);
    kt_error error = kt_check_writable(solver, out);
    if (error == KT_OK) error = read_to_solve(solver, in);
    end_reading(solver);
    if (error != KT_OK) return library_error(solver, error);
    if (log) (void)fprintf(log, "kappatau %s\n", kt_version());
    /* A search that is cut short may leave nearly the whole model, with two entries to a line. */
    const double lines = (double)kt_nonzeros(solver) / 2 + kt_rows(solver) + kt_columns(solver);
    error = leave_time_to_write(solver, total_time, seconds_to_write(out, lines), log);
    return error == KT_OK ? EXIT_DONE : library_error(solver, error);
}

exit_status iis_command(kt_solver *solver, char **words)
{
    const format_choice choice = {"format", KT_FORMAT_MPS, KT_FORMAT_LP, ".mps or .lp",
                                  "mps or lp"};
    const char *format_word = NULL;
    bool quiet = false;
    bool is_total = false;
    const flag flags[] = {{choice.flag, .value = &format_word, .needs = choice.words},
                          {"total-time", .is_given = &is_total},
                          {"quiet", .is_given = &quiet},
                          {0}};
    const grammar rules = {"subsystem", "iis needs a MODEL and a file OUT", flags, true};
    arguments parsed;
    TRY(parse_arguments(words, rules, solver, &parsed));
    if (parsed.help) return show_help();
    if (option_value(&parsed, "checkpoint"))
        return usage_error("iis keeps no checkpoint: --checkpoint is for solve alone");
    if (option_value(&parsed, "checkpoint_interval"))
        notice("warning: --checkpoint-interval does nothing, since iis keeps no checkpoint");
    const char *backend = option_value(&parsed, "backend");
    if (backend && strcmp(backend, "petsc") == 0)
        return usage_error("iis runs no ranks: the back end petsc is for solve alone");
    const char *in = input_path(parsed.path);
    const char *out = output_path(parsed.second_path);
    kt_format format = KT_FORMAT_AUTO;
    TRY(choose_format(choice, format_word, out, &format));
    TRY(keep_apart(out, in, "the model"));
    double total_time = 0;
    if (is_total) TRY(parse_total_time(&parsed, &total_time));

    /* A reader of the log that goes away must not cost the file. */
    if (!names_standard_output(out)) (void)signal(SIGPIPE, SIG_IGN);
    FILE *log = names_standard_output(out) ? stderr : stdout;
    TRY(prepare(solver, in, out, total_time, quiet ? NULL : log));
    kt_sides *sides = calloc((size_t)kt_columns(solver) + kt_rows(solver) + 1, sizeof *sides);
    if (!sides) return library_error(NULL, KT_ERROR_MEMORY);
    const exit_status status = find_and_write(solver, sides, out, format);
    free(sides);
    return status;
}
