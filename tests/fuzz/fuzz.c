/* libFuzzer's entry to the readers. KT_FUZZ_FILE names the file that holds the bytes. Beyond the
 * sanitizers' checks, a refusal must name the file, and a model must survive being written. */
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

static void check_line(void *solver, kt_log_level level, const char *line)
{
    (void)level;
    require(!strpbrk(line, "\x1b\n\r\a\b"), solver);
}

static void write_and_read(kt_solver *solver, kt_format format)
{
    const kt_index columns = kt_columns(solver);
    const kt_index rows = kt_rows(solver);
    const kt_count nonzeros = kt_nonzeros(solver);
    require(kt_write_model(solver, path, format) == KT_OK && kt_read(solver, path) == KT_OK,
            solver);
    require(kt_columns(solver) == columns && kt_rows(solver) >= rows, solver);
    require(kt_rows(solver) > rows || kt_nonzeros(solver) == nonzeros, solver);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    kt_solver *solver = kt_create();
    kt_set_log_callback(solver, check_line, solver);
    if (strcmp(KT_FUZZ_FILE, "a.answer") == 0) {
        kt_verification result;
        require(kt_read(solver, file_of(MODEL, sizeof MODEL - 1)) == KT_OK, solver);
        (void)is_accepted(kt_verify(solver, file_of(bytes, size), 0, &result), solver);
    } else if (is_accepted(kt_read(solver, file_of(bytes, size)), solver)) {
        write_and_read(solver, size % 2 ? KT_FORMAT_MPS : KT_FORMAT_LP);
    }
    kt_free(solver);
    return 0;
}
