#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "device/loader.h"

#include "kt_seam.h"
#include "ranks/family.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct plugin_kind {
    const char *title;
    const char *file;
    const char *variable;
    const char *symbol; /* of a table that begins with the seam */
    const char *if_absent;
    const char *if_libraries_fail;
} plugin_kind;

#ifndef KT_CUDA_MAJOR /* of the plug-in that is built with us */
#define KT_CUDA_MAJOR "12 or 13"
#endif

#ifdef KT_IN_WHEEL
#define BUILD_CUDA                                                                                 \
    "The extras bring NVIDIA's libraries but no compiler: put the nvcc of the extra's CUDA on "    \
    "the PATH and install kappatau again, with pip's --force-reinstall --no-cache-dir"
#define ADD_CUDA "Install kappatau with the extra for CUDA " KT_CUDA_MAJOR ", whose nvcc built it"
#else
#define BUILD_CUDA "Build it with the CUDA toolkit installed"
#define ADD_CUDA "Install the toolkit of CUDA " KT_CUDA_MAJOR
#endif

static const plugin_kind CUDA = {.title = "CUDA",
                                 .file = "libkappatau_cuda.so",
                                 .variable = "KAPPATAU_CUDA_PLUGIN",
                                 .symbol = "kt_cuda_plugin",
                                 .if_absent = BUILD_CUDA,
                                 .if_libraries_fail = ADD_CUDA};
static const plugin_kind MUMPS = {.title = "MUMPS",
                                  .file = "libkappatau_mumps.so",
                                  .variable = "KAPPATAU_MUMPS_PLUGIN",
                                  .symbol = "kt_mumps_plugin",
                                  .if_absent = "Build it with MUMPS and MPI installed",
                                  .if_libraries_fail = "Install the MUMPS and MPI that built it"};
static const plugin_kind PETSC = {.title = "PETSc",
                                  .file = "libkappatau_petsc.so",
                                  .variable = "KAPPATAU_PETSC_PLUGIN",
                                  .symbol = "kt_petsc_plugin",
                                  .if_absent = "Build it with PETSc and MPI installed",
                                  .if_libraries_fail = "Install the PETSc and MPI that built it"};

/* A set-uid program does not let its caller choose code. */
static const char *chosen_by_user(const plugin_kind *kind)
{
    const char *path = secure_getenv(kind->variable);
    return path && *path ? path : NULL;
}

/* The shared library, or the program that holds the static one. */
static bool find_own_file(char path[PATH_MAX])
{
    Dl_info info;
    struct link_map *map = NULL;
    const bool found = dladdr1(&CUDA, &info, (void **)&map, RTLD_DL_LINKMAP);
    return realpath(found && *map->l_name ? map->l_name : "/proc/self/exe", path);
}

static bool find_beside_us(const char *file, char path[PATH_MAX])
{
    if (!find_own_file(path)) return false;
    char *name = strrchr(path, '/') + 1;
    const size_t room = (size_t)(path + PATH_MAX - name);
    return (size_t)snprintf(name, room, "%s", file) < room && access(path, F_OK) == 0;
}

static void locate(const plugin_kind *kind, char path[PATH_MAX])
{
    const char *chosen = chosen_by_user(kind);
    if (chosen) /* a bare name is a file here, not one to search for */
        (void)snprintf(path, PATH_MAX, "%s%s", strchr(chosen, '/') ? "" : "./", chosen);
    else if (!find_beside_us(kind->file, path))
        (void)snprintf(path, PATH_MAX, "%s", kind->file);
}

static kt_error explain_failure(const plugin_kind *kind, const char *cause, kt_context *context)
{
    if (chosen_by_user(kind))
        return KT_FAIL(context, KT_ERROR_DEVICE, "cannot load the %s plug-in named by %s (%s)",
                       kind->title, kind->variable, cause);
    if (!strstr(cause, kind->file) || strstr(cause, "symbol") || strstr(cause, "required by"))
        return KT_FAIL(context, KT_ERROR_DEVICE,
                       "cannot load the %s plug-in, since a library is missing or too old (%s). "
                       "%s, or name the libraries' folder in LD_LIBRARY_PATH",
                       kind->title, cause, kind->if_libraries_fail);
    if (strncmp(cause, kind->file, strlen(kind->file)) != 0)
        return KT_FAIL(context, KT_ERROR_DEVICE, "cannot load the %s plug-in (%s)", kind->title,
                       cause);
    char own_file[PATH_MAX];
    return KT_FAIL(context, KT_ERROR_UNAVAILABLE,
                   "there is no %s plug-in: %s is neither beside %s nor on the search path. %s, "
                   "or name the plug-in in %s",
                   kind->title, kind->file, find_own_file(own_file) ? own_file : "kappatau",
                   kind->if_absent, kind->variable);
}

static kt_error load(const plugin_kind *kind, const void **table, kt_context *context)
{
    char path[PATH_MAX];
    locate(kind, path);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!library) return explain_failure(kind, dlerror(), context);
    const uint64_t *seam = dlsym(library, kind->symbol);
    (void)dlclose(library);
    if (!seam) return KT_FAIL(context, KT_ERROR_DEVICE, "%s is not a kappatau plug-in", path);
    if (*seam != KT_SEAM)
        return KT_FAIL(context, KT_ERROR_DEVICE,
                       "%s belongs to another version of kappatau; build the two together", path);
    *table = seam;
    return KT_OK;
}

kt_error kt_load_cuda_plugin(const kt_plugin **plugin, kt_context *context)
{
    const void *table = NULL;
    const kt_error error = load(&CUDA, &table, context);
    *plugin = table;
    return error;
}

/* Some of PETSc's libraries call MPI as they are loaded, so another MPI must be refused before.
 * Only a plug-in that was built with us is known to need ours. */
static kt_error load_for_ranks(const plugin_kind *kind, const void **table, kt_context *context)
{
#ifdef KT_NEEDS_OPEN_MPI
    kt_mpi_version_call *get_version = NULL;
    *(void **)&get_version = dlsym(RTLD_DEFAULT, "MPI_Get_library_version");
    if (get_version && !chosen_by_user(kind))
        KT_TRY(kt_check_mpi_family(get_version, KT_NEEDS_OPEN_MPI, context));
#endif
    return load(kind, table, context);
}

kt_error kt_load_mumps_plugin(const kt_mumps_plugin_table **plugin, kt_context *context)
{
    const void *table = NULL;
    const kt_error error = load_for_ranks(&MUMPS, &table, context);
    *plugin = table;
    return error;
}

kt_error kt_load_petsc_plugin(const kt_petsc_plugin_table **plugin, kt_context *context)
{
    const void *table = NULL;
    const kt_error error = load_for_ranks(&PETSC, &table, context);
    *plugin = table;
    return error;
}

bool kt_mumps_plugin_is_named(void)
{
    return chosen_by_user(&MUMPS);
}

void kt_locate_cuda_plugin(char path[PATH_MAX])
{
    locate(&CUDA, path);
}

bool kt_cuda_is_worth_loading(void)
{
    if (chosen_by_user(&CUDA)) return true;
    void *driver = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    return driver && dlclose(driver) == 0;
}
