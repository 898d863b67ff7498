#include "cli/handover.h"

#include "cli/affinity.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

static const char MPI_PROGRAM[] = "kappatau-mpi";

/* GCC's OpenMP threads spin for milliseconds before they sleep, which makes a solve ten times
 * slower when other programs want the cores. A short spin costs nothing on an idle machine. The
 * runtime reads its settings as it is loaded, so this acts only on the next program. */
static bool shorten_spins(void)
{
    if (getenv("GOMP_SPINCOUNT") || getenv("OMP_WAIT_POLICY")) return false;
    return setenv("GOMP_SPINCOUNT", "3000", 0) == 0;
}

bool runs_on_ranks(const char *backend)
{
    return strcmp(backend, "mumps") == 0 || strcmp(backend, "petsc") == 0;
}

/* This comes before the words are parsed, so that only rank 0 complains of the others. */
static bool asks_for_ranks(char **words)
{
    static const char joined[] = "--backend=";
    if (!words[0] || strcmp(words[0], "solve") != 0) return false;
    const char *backend = "";
    for (char **word = words; *word; word++) {
        if (strcmp(*word, "--backend") == 0 && word[1]) backend = word[1];
        if (strncmp(*word, joined, strlen(joined)) == 0) backend = *word + strlen(joined);
    }
    return runs_on_ranks(backend);
}

static exit_status start_mpi_program(char **words)
{
    char path[PATH_MAX + sizeof MPI_PROGRAM] = "";
    char *name = realpath("/proc/self/exe", path) ? strrchr(path, '/') + 1 : path;
    memcpy(name, MPI_PROGRAM, sizeof MPI_PROGRAM);
    execute_unbound(path, words);
    notice("this back end needs %s: %s. Build it with MPI, and MUMPS or PETSc, installed", path,
           strerror(errno));
    return EXIT_NO_RESOURCES;
}

exit_status hand_over(char **words)
{
    const bool has_new_settings = shorten_spins();
    if (asks_for_ranks(words + 1)) return start_mpi_program(words);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes the path as a number
    const char *program = (const char *)getauxval(AT_EXECFN);
    if (has_new_settings && program) execute_unbound(program, words);
    return EXIT_DONE;
}
