/* The library as a guest in a program that has its own PETSc, or another MPI. */
#include <kappatau.h>
#include <petscsys.h>

#include <dlfcn.h>
#include <signal.h>
#include <stdbool.h>

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0                                                                         \
                 : ((void)fprintf(stderr, "line %d: %s\n", __LINE__, #condition), abort()))

static const char *pretended_version;

/* The plug-ins' calls of this bind here, as they would to a program's own MPI. */
int MPI_Get_library_version(char *version, int *length)
{
    if (!pretended_version) return PMPI_Get_library_version(version, length);
    *length = snprintf(version, MPI_MAX_LIBRARY_VERSION_STRING, "%s", pretended_version);
    return MPI_SUCCESS;
}

static void expect_no_signal_handlers(void)
{
    const int signals[] = {SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGTRAP, SIGSYS};
    for (size_t k = 0; k < sizeof signals / sizeof *signals; k++) {
        struct sigaction action;
        REQUIRE(sigaction(signals[k], NULL, &action) == 0);
        REQUIRE(action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN);
    }
}

static int watch(void *unused, const kt_progress *progress)
{
    (void)unused;
    (void)progress;
    expect_no_signal_handlers();
    return 0;
}

/* Each rank has x >= rank + 1 as a row, at a cost of 1. */
static void solve_on(MPI_Comm comm)
{
    int rank = 0;
    int ranks = 0;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    const kt_index column = (rank + 1) % ranks;
    const kt_lp block = {1,
                         1,
                         .layout = KT_CSR,
                         .start = (kt_count[]){0, 1},
                         .index = &column,
                         .value = &(double){1},
                         .cost = &(double){1},
                         .row_lower = &(double){rank + 1}};
    kt_solver *solver = kt_create();
    kt_set_progress_callback(solver, watch, NULL);
    REQUIRE(kt_set_mpi_communicator(solver, MPI_Comm_c2f(comm)) == KT_OK);
    REQUIRE(kt_load_block(solver, &block) == KT_OK && kt_solve(solver) == KT_OK);
    REQUIRE(fabs(kt_get_objective(solver) - ranks * (ranks + 1) / 2.0) < 1e-6);
    kt_free(solver);
}

/* Plug-ins that the user names check for themselves, and the others are not even loaded. */
static void refuses_another_mpi(bool are_named)
{
    if (!are_named)
        REQUIRE(!unsetenv("KAPPATAU_MUMPS_PLUGIN") && !unsetenv("KAPPATAU_PETSC_PLUGIN"));
    kt_solver *solver = kt_create();
    pretended_version = "MPICH Version:\t4.0.2\nMPICH Release date:\t...";
    REQUIRE(kt_set_mpi_communicator(solver, 0x44000000) == KT_ERROR_DEVICE);
    REQUIRE(strstr(kt_error_message(solver), "another MPI (MPICH Version: 4.0.2)"));
    pretended_version = NULL;
    kt_free(solver);
}

static void leaves_petsc_unstarted(int rank)
{
    if (rank == 1) solve_on(MPI_COMM_SELF); /* No other rank takes part in PETSc's start. */
    solve_on(MPI_COMM_WORLD);
    PetscBool has_begun = PETSC_TRUE;
    PetscBool has_ended = PETSC_TRUE;
    REQUIRE(!PetscInitialized(&has_begun) && !PetscFinalized(&has_ended));
    REQUIRE(!has_begun && !has_ended);
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_get_errhandler(MPI_COMM_WORLD, &handler);
    REQUIRE(handler == MPI_ERRORS_ARE_FATAL);
}

static PetscErrorCode count_error(MPI_Comm comm, int line, const char *function, const char *file,
                                  PetscErrorCode code, PetscErrorType type, const char *message,
                                  void *count)
{
    (void)comm, (void)line, (void)function, (void)file, (void)type, (void)message;
    ++*(int *)count;
    return code;
}

static void leaves_the_programs_petsc(void)
{
    REQUIRE(!PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
    REQUIRE(!PetscOptionsSetValue(NULL, "-own_option", NULL));
    REQUIRE(!PetscInitializeNoArguments() && PETSC_COMM_WORLD == MPI_COMM_WORLD);
    int errors = 0;
    REQUIRE(!PetscPushErrorHandler(count_error, &errors));
    solve_on(MPI_COMM_WORLD);
    PetscBool is_set = PETSC_FALSE;
    REQUIRE(!PetscOptionsHasName(NULL, NULL, "-own_option", &is_set) && is_set);
    REQUIRE(PetscError(PETSC_COMM_SELF, 0, "", "", PETSC_ERR_USER, PETSC_ERROR_INITIAL, "own"));
    REQUIRE(errors == 1);
    REQUIRE(!PetscPopErrorHandler() && !PetscFinalize());
}

int main(int count, char **words)
{
    int rank = 0;
    MPI_Init(&count, &words);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    refuses_another_mpi(true);
    refuses_another_mpi(false);
    REQUIRE(!dlopen("libkappatau_petsc.so", RTLD_LAZY | RTLD_NOLOAD));
    leaves_petsc_unstarted(rank);
    leaves_the_programs_petsc();
    solve_on(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
