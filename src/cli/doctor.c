/* kappatau doctor: what this machine offers, and whether each part of it agrees with the CPU. */
#include "cli/arguments.h"
#include "cli/benchmark.h"
#include "cli/files.h"

#include <math.h>
#include <string.h>

static const double TOLERANCE = 1e-8; /* the default */

enum { MOST_GPUS = 16 };

typedef struct place {
    const char *backend;
    const char *kkt;
    int device;
    int gpus;
    const char *ordering;
} place;

typedef struct examination {
    kt_solver *solver;
    int devices;
    int has_cudss;
    const sample *sample;
    double cpu_objective;
    double cpu_iterations;
    int checks;
    int failures;
    bool has_faulted;
    bool is_broken; /* the plug-in or the driver */
    bool is_emulated;
} examination;

static void print_line(void *user_data, kt_log_level level, const char *line)
{
    (void)user_data;
    (void)level;
    (void)puts(line);
}

static void list_back_ends(examination *e)
{
    printf("kappatau %s\n\nBack end  cpu, KKT solver ldl\n\nBack end  cuda\n", kt_version());
    kt_set_log_callback(e->solver, print_line, NULL);
    const kt_error error = kt_probe_cuda(e->solver, &e->devices, &e->has_cudss);
    e->is_broken = error == KT_ERROR_DEVICE;
    if (error)
        printf("%-9s %s\n", e->is_broken ? "BROKEN" : "Not used", kt_error_message(e->solver));
    kt_set_log_callback(e->solver, NULL, NULL);
}

/* Presolve could settle a model before it reached the device. */
static kt_error solve_at(kt_solver *solver, place where)
{
    kt_error error = kt_set_option(solver, "presolve", "off");
    if (!error) error = kt_set_option(solver, "backend", where.backend);
    if (!error) error = kt_set_option(solver, "kkt", where.kkt);
    if (!error) error = kt_set_option(solver, "ordering", where.ordering);
    if (!error) error = kt_set_option_number(solver, "device", where.device);
    if (!error) error = kt_set_option_number(solver, "gpus", where.gpus);
    return error ? error : kt_solve(solver);
}

static double statistic(kt_solver *solver, const char *name)
{
    double value = NAN;
    (void)kt_get_statistic(solver, name, &value);
    return value;
}

/* Returns NULL if nothing is wrong. Far more iterations are the sign of inexact solves. */
static const char *complaint(const examination *e)
{
    const double difference = objective_difference(kt_get_objective(e->solver), e->cpu_objective);
    if (kt_get_status(e->solver) != e->sample->status) return "WRONG STATUS";
    if (e->sample->status == KT_OPTIMAL && !objectives_agree(difference, TOLERANCE))
        return "OBJECTIVE DIFFERS";
    return statistic(e->solver, "iterations") > 1.5 * e->cpu_iterations + 2 ? "SLOW TO CONVERGE"
                                                                            : NULL;
}

static void print_result(const examination *e, place where, const char *remark)
{
    kt_solver *solver = e->solver;
    char gpus[32] = "";
    char objective[32] = "";
    if (where.device >= 0)
        (void)snprintf(gpus, sizeof gpus, where.gpus > 1 ? "%d-%d" : "%d", where.device,
                       where.device + where.gpus - 1);
    if (kt_get_status(solver) == KT_OPTIMAL)
        (void)snprintf(objective, sizeof objective, "%.8g", kt_get_objective(solver));
    printf("%-13s  %-13s  %-8s  %-5s  %-3s  ", e->sample->name,
           kt_get_backend(solver) ? kt_get_backend(solver) : where.backend,
           kt_get_kkt(solver) ? kt_get_kkt(solver) : where.kkt, where.ordering, gpus);
    if (kt_get_status(solver) == KT_UNSOLVED)
        printf("ERROR: %s\n", remark);
    else
        printf("%-10s  %11s  %5.0f  %7.3f  %s\n", kt_status_name(kt_get_status(solver)), objective,
               statistic(solver, "iterations"), statistic(solver, "seconds"), remark);
    (void)fflush(stdout);
}

/* The CPU, which has no device number, comes first and sets the standard. */
static void check(examination *e, place where)
{
    const kt_error error = solve_at(e->solver, where);
    if (where.device < 0) {
        e->cpu_objective = kt_get_objective(e->solver);
        e->cpu_iterations = statistic(e->solver, "iterations");
    }
    const char *problem = error ? kt_error_message(e->solver) : complaint(e);
    print_result(e, where, problem ? problem : "ok");
    e->is_emulated |= !error && strstr(kt_get_backend(e->solver), "emulated");
    e->checks++;
    e->failures += problem != NULL;
    e->has_faulted |= error != KT_OK;
}

static void check_everywhere(examination *e)
{
    check(e, (place){"cpu", "auto", -1, 1, "auto"});
    for (int device = 0; device < e->devices; device++) {
        check(e, (place){"cuda", "cusolver", device, 1, "auto"});
        if (e->has_cudss) check(e, (place){"cuda", "cudss", device, 1, "auto"});
    }
    if (!e->has_cudss || e->devices == 0) return;
    check(e, (place){"cuda", "cudss", 0, 1, "amd"});
    if (e->devices > 1)
        check(e,
              (place){"cuda", "cudss", 0, e->devices < MOST_GPUS ? e->devices : MOST_GPUS, "auto"});
}

static exit_status conclude(const examination *e)
{
    if (e->failures > 0) {
        printf("\n%d of %d checks failed.\n", e->failures, e->checks);
        return e->has_faulted ? EXIT_NO_RESOURCES : EXIT_STOPPED_EARLY;
    }
    if (e->is_broken) {
        printf("\nThe CPU works, but the cuda back end is broken: see above.\n");
        return EXIT_NO_RESOURCES;
    }
    const char *where = e->is_emulated ? ", under emulation" : "";
    printf("\nAll %d checks passed%s.\n", e->checks, e->devices ? where : ", on the CPU alone");
    return EXIT_DONE;
}

static exit_status examine(examination *e)
{
    list_back_ends(e);
    printf("\n%-13s  %-13s  %-8s  %-5s  %-3s  %-10s  %11s  %5s  %7s\n", "model", "back end",
           "solver", "order", "GPU", "status", "objective", "iters", "seconds");
    for (int k = 0; (e->sample = sample_at(k)); k++) {
        const kt_error error = load_sample(e->solver, e->sample);
        if (error != KT_OK) return library_error(NULL, error);
        check_everywhere(e);
    }
    return conclude(e);
}

static exit_status start_benchmark(kt_solver *solver, benchmark_settings settings,
                                   const char *scale, const char *time_limit)
{
    settings.report = output_path(settings.report);
    settings.scale = number_in(scale);
    settings.time_limit = number_in(time_limit);
    if (!(settings.scale > 0 && settings.scale <= 100))
        return usage_error("--scale needs a number above 0 and up to 100, not '%s'", scale);
    if (!(settings.time_limit >= 0))
        return usage_error("--time-limit needs a number of seconds, not '%s'", time_limit);
    return run_benchmark(solver, settings);
}

exit_status doctor_command(kt_solver *solver, char **words)
{
    benchmark_settings settings = {
        .report = "kappatau-benchmark.md", .threads = "0", .device = "-1"};
    const char *scale = "1";
    const char *time_limit = "20";
    bool is_benchmark = false;
    const flag flags[] = {{"benchmark", &is_benchmark, NULL, NULL},
                          {"report", NULL, &settings.report, "the name of a file"},
                          {"scale", NULL, &scale, "a number"},
                          {"time-limit", NULL, &time_limit, "a number of seconds"},
                          {"threads", NULL, &settings.threads, "a number"},
                          {"device", NULL, &settings.device, "a GPU's number"},
                          {0}};
    arguments parsed;
    TRY(parse_arguments(words, (grammar){.flags = flags}, NULL, &parsed));
    if (parsed.help) return show_help();
    if (is_benchmark) return start_benchmark(solver, settings, scale, time_limit);
    if (*words) return usage_error("%s needs --benchmark", *words);
    return examine(&(examination){.solver = solver});
}
