/* The PETSc plug-in's entry points: PETSc's start and end, and its errors. */
#include "kt_seam.h"
#include "petsc/calls.h"

#include <fenv.h>
#include <stdlib.h>

typedef struct runtime {
    kt_petsc base;

    /* If the program has not started PETSc, we do, on a world of this rank alone. */
    MPI_Comm own_world;
    MPI_Comm program_world;
    PetscBool was_finalized;
} runtime;

/* ---- Errors ---- */

static PetscErrorCode note_error(MPI_Comm comm, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *message,
                                 void *context)
{
    (void)comm;
    (void)line;
    (void)file;
    if (type == PETSC_ERROR_INITIAL)
        kt_set_message(context, "%s in PETSc's %s: %s",
                       code == PETSC_ERR_MEM ? "out of memory" : "an error", function,
                       message ? message : "no cause is given");
    return code;
}

void kt_catch_petsc_errors(kt_context *context)
{
    (void)PetscPushErrorHandler(note_error, context);
}

kt_error kt_end_catching(PetscErrorCode code)
{
    (void)PetscPopErrorHandler();
    return code == 0 ? KT_OK : code == PETSC_ERR_MEM ? KT_ERROR_MEMORY : KT_ERROR_DEVICE;
}

/* ---- Start and end ---- */

/* The plug-in's calls bind to the program's PETSc, whose types may differ from ours. */
static kt_error check_build(kt_context *context)
{
    PetscInt version[2] = {0};
    size_t index_size = 0;
    (void)PetscDataTypeGetSize(PETSC_INT, &index_size);
    if (index_size == sizeof(PetscInt))
        (void)PetscGetVersionNumber(&version[0], &version[1], NULL, NULL);
    if (version[0] == PETSC_VERSION_MAJOR && version[1] == PETSC_VERSION_MINOR) return KT_OK;
    return KT_FAIL(context, KT_ERROR_DEVICE,
                   "the program runs another PETSc than the plug-in's, which is %d.%d with %d-bit "
                   "indices. Build kappatau with the program's",
                   PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, (int)(8 * sizeof(PetscInt)));
}

/* PetscInitialize is collective over its world, and sets that communicator's error handler and the
 * floating-point traps. */
static kt_error start_petsc(runtime *self, kt_context *context)
{
    static char name[] = "kappatau";
    static char no_handler[] = "-no_signal_handler";
    static char no_files[] = "-skip_petscrc";
    static char *words[] = {name, no_handler, no_files, NULL};
    int count = KT_LENGTH(words) - 1;
    char **arguments = words;
    self->program_world = PETSC_COMM_WORLD;
    self->was_finalized = PetscFinalizeCalled;
    MPI_Comm_dup(MPI_COMM_SELF, &self->own_world);
    PETSC_COMM_WORLD = self->own_world;
    fenv_t traps;
    (void)fegetenv(&traps);
    const PetscErrorCode code = PetscInitialize(&count, &arguments, NULL, NULL);
    (void)fesetenv(&traps);
    return code == 0 ? KT_OK
                     : KT_FAIL(context, KT_ERROR_DEVICE, "PETSc cannot start: its error is %d",
                               (int)code);
}

/* The program may still start PETSc itself, with its own world and options. */
static void leave(kt_petsc *petsc)
{
    runtime *self = (runtime *)petsc;
    if (self->own_world != MPI_COMM_NULL) {
        if (PetscInitializeCalled) (void)PetscFinalize();
        PetscFinalizeCalled = self->was_finalized;
        PETSC_COMM_WORLD = self->program_world;
        MPI_Comm_free(&self->own_world);
    }
    free(self);
}

static kt_error join(kt_petsc **petsc, kt_communicator *communicator)
{
    static const kt_petsc_ops ops = {kt_new_petsc_matrix, kt_multiply_petsc_matrix,
                                     kt_free_petsc_matrix, leave};
    KT_TRY(check_build(communicator->context));
    runtime *self = calloc(1, sizeof *self);
    if (!self) return KT_OUT_OF_MEMORY(communicator->context);
    *self = (runtime){.base = {&ops, communicator}, .own_world = MPI_COMM_NULL};
    *petsc = &self->base;
    return PetscInitializeCalled ? KT_OK : start_petsc(self, communicator->context);
}

KT_API const kt_petsc_plugin_table kt_petsc_plugin = {KT_SEAM, &kt_mpi_calls, join};
