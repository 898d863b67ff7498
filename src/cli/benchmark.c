#include "cli/benchmark.h"

#include "cli/benchmark_report.h"
#include "cli/process.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The CPU comes first, since it gives the reference. Only a GPU gives the defaults a choice. */
static const variant VARIANTS[] = {
    {"CPU hsd", "cpu", "hsd", "auto", "auto", "auto"},
    {"CPU pdhg", "cpu", "pdhg", "auto", "auto", "auto"},
    {"GPU cudss, own order", "cuda", "hsd", "cudss", "auto", "auto"},
    {"GPU cudss, amd", "cuda", "hsd", "cudss", "amd", "auto"},
    {"GPU cudss, metis", "cuda", "hsd", "cudss", "metis", "auto"},
    {"GPU cudss, hybrid memory", "cuda", "hsd", "cudss", "auto", "on"},
    {"GPU cusolver", "cuda", "hsd", "cusolver", "auto", "auto"},
    {"GPU pdhg", "cuda", "pdhg", "auto", "auto", "auto"},
    {"defaults", "auto", "auto", "auto", "auto", "auto"}};

enum { VARIANT_COUNT = sizeof VARIANTS / sizeof *VARIANTS };

_Static_assert(MOST_RUNS >= BENCHMARK_SAMPLES * VARIANT_COUNT, "every run must have its place");

static bool is_on_cpu(const variant *v)
{
    return strcmp(v->backend, "cpu") == 0;
}

static bool can_run(const variant *v, const probe *p)
{
    return is_on_cpu(v) || (!p->error && (p->has_cudss || strcmp(v->kkt, "cudss") != 0));
}

/* The reference is NULL while there is none. */
static agreement compare(benchmark_run *run, const measurement *reference)
{
    const measurement *m = &run->measured;
    if (*m->cause) return HAS_FAILED;
    if (reference) run->difference = objective_difference(m->objective, reference->objective);
    if (m->status == KT_TIME_LIMIT) return NOT_COMPARED;
    if (m->status != run->model.status) return DISAGREES;
    if (!reference) return is_on_cpu(run->variant) ? IS_REFERENCE : NOT_COMPARED;
    return objectives_agree(run->difference, BENCHMARK_TOLERANCE) ? AGREES : DISAGREES;
}

static void print_outcome(const benchmark_run *run)
{
    const measurement *m = &run->measured;
    if (run->agreement == HAS_FAILED)
        printf("ERROR: %s\n", m->cause);
    else
        printf("%-10s  %7.2f s  %s\n", kt_status_name(m->status), total_seconds(m),
               agreement_name(run->agreement));
}

static exit_status run_model(benchmark *b, kt_solver *solver, sample model)
{
    const measurement *reference = NULL;
    for (const variant *v = VARIANTS; v < VARIANTS + VARIANT_COUNT; v++) {
        if (!can_run(v, &b->probe)) continue;
        printf("%-14s  %-25s  ", model.name, v->name);
        (void)fflush(stdout);
        const double limit = b->settings.time_limit * (v == VARIANTS ? REFERENCE_TIME_FACTOR : 1);
        benchmark_run *run = &b->runs[b->count];
        *run = (benchmark_run){.model = model, .variant = v, .difference = NAN};
        TRY(measure_in_process(&(measure_task){solver, model, v, limit}, &run->measured));
        if (is_interrupted()) return EXIT_STOPPED_EARLY;
        run->agreement = compare(run, reference);
        if (run->agreement == IS_REFERENCE) reference = &run->measured;
        b->tally[run->agreement]++;
        b->count++;
        print_outcome(run);
    }
    return EXIT_DONE;
}

static exit_status run_models(benchmark *b, kt_solver *solver)
{
    for (int k = 0; k < BENCHMARK_SAMPLES; k++)
        TRY(run_model(b, solver, benchmark_sample(k, b->settings.scale)));
    return EXIT_DONE;
}

/* A mistake in the settings shows now, and not after some minutes. */
static exit_status prepare(kt_solver *solver, const benchmark_settings *settings)
{
    kt_error error = kt_set_option_number(solver, "tolerance", BENCHMARK_TOLERANCE);
    if (!error) error = kt_set_option(solver, "threads", settings->threads);
    if (!error) error = kt_set_option(solver, "device", settings->device);
    if (!error) error = kt_check_writable(solver, settings->report);
    return error ? library_error(solver, error) : EXIT_DONE;
}

static exit_status run_and_report(benchmark *b, kt_solver *solver)
{
    const double started = seconds_now();
    TRY(prepare(solver, &b->settings));
    catch_interrupts();
    TRY(probe_in_process(solver, &b->probe));
    if (is_interrupted()) return EXIT_STOPPED_EARLY;
    printf("kappatau %s\n%s", kt_version(), b->probe.log);
    if (b->probe.error) printf("No GPU runs: %s\n", b->probe.cause);
    printf("\n");
    const exit_status status = run_models(b, solver);
    b->was_cut_short = status != EXIT_DONE;
    b->seconds = seconds_now() - started;
    printf(b->was_cut_short ? "stopped\n\n" : "\n");
    print_conclusion(stdout, b);
    (void)fflush(stdout);
    TRY(write_report(b));
    printf("The report is in ");
    print_safely(stdout, b->settings.report);
    printf("\n");
    if (b->tally[HAS_FAILED] || b->probe.error == KT_ERROR_DEVICE) return EXIT_NO_RESOURCES;
    return !status && b->tally[DISAGREES] ? EXIT_STOPPED_EARLY : status;
}

exit_status run_benchmark(kt_solver *solver, benchmark_settings settings)
{
    benchmark *b = calloc(1, sizeof *b);
    if (!b) return library_error(NULL, KT_ERROR_MEMORY);
    b->settings = settings;
    const exit_status status = run_and_report(b, solver);
    free(b);
    return status;
}
