#include "cli/benchmark_report.h"

#include "cli/arguments.h"
#include "cli/files.h"
#include "cli/redact.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

const char *agreement_name(agreement a)
{
    static const char *const NAMES[AGREEMENTS] = {"reference", "agrees", "not compared",
                                                  "DISAGREES", "FAILED"};
    return NAMES[a];
}

/* The emulator names its device so, and that shows even if every run fails. */
static bool is_emulated(const benchmark *b)
{
    bool found = strstr(b->probe.log, "Emulator");
    for (int k = 0; k < b->count; k++) found |= !!strstr(b->runs[k].measured.backend, "emulated");
    return found;
}

void print_conclusion(FILE *out, const benchmark *b)
{
    if (is_emulated(b))
        (void)fputs("THIS IS EMULATION: the GPU runs were made on the CPU, so no figure here is a "
                    "GPU's speed.\n\n",
                    out);
    if (b->was_cut_short) (void)fputs("The benchmark was stopped before its end.\n", out);
    (void)fprintf(out, "Runs: %d in %.0f seconds", b->count, b->seconds);
    for (int a = 0; a < AGREEMENTS; a++)
        if (b->tally[a]) (void)fprintf(out, "; %s: %d", agreement_name(a), b->tally[a]);
    (void)fputs(".\n", out);
}

/* All text that comes from the library goes through here, and becomes a block of code. */
static void print_lines(FILE *out, const char *label, const char *text)
{
    while (*text) {
        char line[LOG_SIZE];
        const size_t length = strcspn(text, "\n");
        SET_TEXT(line, "%.*s", (int)length, text);
        (void)fprintf(out, "    %s", label);
        print_redacted(out, line);
        (void)putc('\n', out);
        text += length + (text[length] == '\n');
    }
}

/* ---- The machine ---- */

static void print_processor(FILE *out)
{
    char name[NAME_SIZE] = "unnamed";
    FILE *about = fopen("/proc/cpuinfo", "r");
    for (char line[NAME_SIZE]; about && fgets(line, sizeof line, about);)
        if (sscanf(line, "model name : %255[^\n]", name) == 1) break;
    if (about) (void)fclose(about);
    struct utsname system = {0};
    (void)uname(&system);
    const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    (void)fprintf(out, "    CPU       %s, %s, %ld logical cores, %.1f GB\n", name, system.machine,
                  sysconf(_SC_NPROCESSORS_ONLN), memory / 1e9);
}

static void print_machine(FILE *out, const benchmark *b)
{
    (void)fprintf(out, "\n## Machine\n\n    kappatau  %s\n", kt_version());
    print_lines(out, "Compiler  ", __VERSION__);
    print_processor(out);
    print_lines(out, "", b->probe.log);
    if (b->probe.error) {
        (void)fputs("\nThere are no GPU runs, for this reason:\n\n", out);
        print_lines(out, "", b->probe.cause);
    } else if (!b->probe.has_cudss) {
        (void)fputs("\nThere are no runs of cuDSS, for the reason above.\n", out);
    }
}

static void print_legend(FILE *out, const benchmark_settings *s)
{
    (void)fprintf(
        out,
        "\n## Settings\n\n"
        "Scale %g, tolerance %g, GPU %d. A run may take %g seconds, and the CPU's hsd %d times "
        "that.\n"
        "\n"
        "- *Difference* is |objective - reference| / (1 + |reference|).\n"
        "- *Seconds* include CUDA's start, and *speed-up* is the reference's seconds over them.\n"
        "- *Predicted* and *measured* are seconds an iteration. A *ratio* above 1 means slower "
        "than predicted.\n",
        s->scale, BENCHMARK_TOLERANCE, (int)fmax(0, number_in(s->device)), s->time_limit,
        REFERENCE_TIME_FACTOR);
}

/* ---- A model's runs ---- */

typedef struct model_runs {
    const benchmark_run *first;
    const benchmark_run *end;
} model_runs;

/* A number that is not known leaves its cell empty. */
static void print_cell(FILE *out, int digits, double value)
{
    if (isfinite(value)) (void)fprintf(out, " %.*g", digits, value);
    (void)fputs(" |", out);
}

static void print_results(FILE *out, model_runs runs)
{
    (void)fputs("\n| run | finished on | status | against the CPU | objective | difference | "
                "iterations | seconds | speed-up | host MB |\n"
                "| --- | --- | --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |\n",
                out);
    double reference_seconds = NAN;
    for (const benchmark_run *run = runs.first; run < runs.end; run++) {
        const measurement *m = &run->measured;
        (void)fprintf(out, "| %s |", run->variant->name);
        if (run->agreement == HAS_FAILED) {
            (void)fprintf(out, " | error, see below | %s | | | | | | |\n",
                          agreement_name(HAS_FAILED));
            continue;
        }
        if (run->agreement == IS_REFERENCE) reference_seconds = total_seconds(m);
        const bool has_speed = run->agreement == AGREES && !strstr(m->backend, "emulated");
        (void)fprintf(out, " %s %s | %s | %s |", m->backend, m->method, kt_status_name(m->status),
                      agreement_name(run->agreement));
        print_cell(out, 10, m->objective);
        print_cell(out, 2, run->difference);
        print_cell(out, 10, m->iterations);
        print_cell(out, 3, total_seconds(m));
        print_cell(out, 3, has_speed ? reference_seconds / total_seconds(m) : NAN);
        print_cell(out, 10, round(m->peak_memory / 1e6));
        (void)putc('\n', out);
    }
}

static void print_phases(FILE *out, model_runs runs)
{
    (void)fputs("\n| seconds by phase | CUDA's start |", out);
    for (int k = 0; k < PHASES; k++) (void)fprintf(out, " %s |", PHASE_NAMES[k]);
    (void)fputs("\n| --- | ---: |", out);
    for (int k = 0; k < PHASES; k++) (void)fputs(" ---: |", out);
    for (const benchmark_run *run = runs.first; run < runs.end; run++) {
        if (run->agreement == HAS_FAILED) continue;
        (void)fprintf(out, "\n| %s | %.3f |", run->variant->name, run->measured.start_seconds);
        for (int k = 0; k < PHASES; k++)
            (void)fprintf(out, " %.3f |", run->measured.phase_seconds[k]);
    }
    (void)putc('\n', out);
}

static void print_estimates(FILE *out, model_runs runs)
{
    (void)fputs("\n| an iteration | flops a factorization | predicted | measured | ratio |\n"
                "| --- | ---: | ---: | ---: | ---: |\n",
                out);
    for (const benchmark_run *run = runs.first; run < runs.end; run++) {
        const measurement *m = &run->measured;
        if (run->agreement == HAS_FAILED) continue;
        const double predicted =
            m->predicted_iteration_seconds > 0 ? m->predicted_iteration_seconds : NAN;
        (void)fprintf(out, "| %s |", run->variant->name);
        print_cell(out, 3, m->factor_flops > 0 ? m->factor_flops : NAN);
        print_cell(out, 3, predicted);
        print_cell(out, 3, m->iteration_seconds);
        print_cell(out, 3, m->iteration_seconds / predicted);
        (void)putc('\n', out);
    }
}

static void print_model(FILE *out, model_runs runs)
{
    const sample *model = &runs.first->model;
    (void)fprintf(out, "\n## Model: %s\n\n%d rows, %d columns, %lld nonzeros.\n", model->name,
                  model->rows, model->columns, (long long)sample_nonzeros(model));
    print_results(out, runs);
    print_phases(out, runs);
    print_estimates(out, runs);
    for (const benchmark_run *run = runs.first; run < runs.end; run++) {
        if (!*run->measured.log && !*run->measured.cause) continue;
        (void)fprintf(out, "\n%s:\n\n", run->variant->name);
        print_lines(out, "", run->measured.log);
        print_lines(out, "ERROR     ", run->measured.cause);
    }
}

/* ---- The file ---- */

static void print_report(FILE *out, const benchmark *b)
{
    (void)fputs("# kappatau doctor --benchmark\n\n", out);
    print_conclusion(out, b);
    print_machine(out, b);
    print_legend(out, &b->settings);
    const benchmark_run *end = b->runs + b->count;
    for (model_runs runs = {b->runs, b->runs}; runs.first < end; runs.first = runs.end) {
        while (runs.end < end && runs.end->model.name == runs.first->model.name) runs.end++;
        print_model(out, runs);
    }
}

exit_status write_report(const benchmark *b)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    if (out) print_report(out, b);
    const exit_status status = out && fclose(out) == 0 ? save_text(b->settings.report, text)
                                                       : library_error(NULL, KT_ERROR_MEMORY);
    free(text);
    return status;
}
