/* libFuzzer's entry to the readers. KT_FUZZ_FILE names the file that holds the bytes. Beyond the
 * sanitizers' checks, a refusal must name the file, a model must survive being written, and a solve
 * from any basis must find the optimum. */
#include "kappatau.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const char MODEL[] = "max\n 3 x + 2 y\nst\n cap: x + y <= 4\n mix: -9 <= x - y <= 9\n"
                            "bounds\n x <= 3\n y free\nend\n";

static char folder[] = "/dev/shm/kappatau-fuzz-XXXXXX";
static char path[sizeof folder + 16];

static void require(int holds, const kt_solver *solver)
{
    if (holds) return;
    (void)fprintf(stderr, "%s\n", kt_error_message(solver));
    abort();
}

static void clean_up(void)
{
    (void)unlink(path);
    (void)rmdir(folder);
}

static const char *file_of(const void *bytes, size_t size)
{
    if (!*path) {
        require(mkdtemp(folder) && atexit(clean_up) == 0, NULL);
        (void)snprintf(path, sizeof path, "%s/%s", folder, KT_FUZZ_FILE);
    }
    FILE *file = fopen(path, "we");
    require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, NULL);
    return path;
}

static int is_accepted(kt_error error, const kt_solver *solver)
{
    require(error == KT_OK || error == KT_ERROR_MODEL, solver);
    require(error == KT_OK || strstr(kt_error_message(solver), path), solver);
    return error == KT_OK;
}

static void check_line(void *warnings, kt_log_level level, const char *line)
{
    *(int *)warnings += level == KT_LOG_WARNING;
    require(!strpbrk(line, "\x1b\n\r\a\b"), NULL);
}

/* Of the model as an LP file. */
static uint64_t fingerprint(kt_solver *solver)
{
    require(kt_write_model(solver, path, KT_FORMAT_LP) == KT_OK, solver);
    FILE *file = fopen(path, "re");
    require(file != NULL, NULL);
    uint64_t sum = 0;
    for (int c = 0; (c = getc(file)) != EOF;) sum = sum * 1099511628211U + (uint64_t)c;
    (void)fclose(file);
    return sum;
}

/* The model may change only with a warning. */
static void write_and_read(kt_solver *solver, kt_format format, int *warnings)
{
    const kt_index columns = kt_columns(solver);
    const uint64_t before = fingerprint(solver);
    *warnings = 0;
    require(kt_write_model(solver, path, format) == KT_OK, solver);
    const int is_changed = *warnings;
    require(kt_read(solver, path) == KT_OK && kt_columns(solver) == columns, solver);
    require(is_changed || fingerprint(solver) == before, solver);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    kt_solver *solver = kt_create();
    int warnings = 0;
    kt_set_log_callback(solver, check_line, &warnings);
    if (strcmp(KT_FUZZ_FILE, "a.solution") == 0) {
        kt_verification result;
        require(kt_read(solver, file_of(MODEL, sizeof MODEL - 1)) == KT_OK, solver);
        (void)is_accepted(kt_verify(solver, file_of(bytes, size), 0, &result), solver);
    } else if (strcmp(KT_FUZZ_FILE, "a.basis") == 0) {
        require(kt_read(solver, file_of(MODEL, sizeof MODEL - 1)) == KT_OK, solver);
        if (is_accepted(kt_read_basis(solver, file_of(bytes, size)), solver))
            require(kt_solve(solver) == KT_OK && kt_get_status(solver) == KT_OPTIMAL, solver);
    } else if (is_accepted(kt_read(solver, file_of(bytes, size)), solver)) {
        write_and_read(solver, size % 2 ? KT_FORMAT_MPS : KT_FORMAT_LP, &warnings);
    }
    kt_free(solver);
    return 0;
}
