#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "api/loader.h"

#include "kt_seam.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char FILE_NAME[] = "libkappatau_cuda.so";

/* A set-uid program does not let its caller choose code. */
static const char *chosen_by_user(void)
{
    const char *path = secure_getenv("KAPPATAU_CUDA_PLUGIN");
    return path && *path ? path : NULL;
}

/* The shared library, or the program that holds the static one. */
static bool find_own_file(char path[PATH_MAX])
{
    Dl_info info;
    struct link_map *map = NULL;
    const bool found = dladdr1(FILE_NAME, &info, (void **)&map, RTLD_DL_LINKMAP);
    return realpath(found && *map->l_name ? map->l_name : "/proc/self/exe", path);
}

static bool find_beside_us(char path[PATH_MAX])
{
    if (!find_own_file(path)) return false;
    char *name = strrchr(path, '/') + 1;
    if (name + sizeof FILE_NAME > path + PATH_MAX) return false;
    memcpy(name, FILE_NAME, sizeof FILE_NAME);
    return access(path, F_OK) == 0;
}

void kt_locate_plugin(char path[PATH_MAX])
{
    const char *chosen = chosen_by_user();
    if (chosen) /* a bare name is a file here, not one to search for */
        (void)snprintf(path, PATH_MAX, "%s%s", strchr(chosen, '/') ? "" : "./", chosen);
    else if (!find_beside_us(path))
        memcpy(path, FILE_NAME, sizeof FILE_NAME);
}

static kt_error explain_failure(const char *cause, kt_context *context)
{
    if (chosen_by_user())
        return KT_FAIL(context, KT_ERROR_DEVICE,
                       "cannot load the CUDA plug-in named by KAPPATAU_CUDA_PLUGIN (%s)", cause);
    if (strncmp(cause, FILE_NAME, strlen(FILE_NAME)) != 0)
        return KT_FAIL(context, KT_ERROR_DEVICE, "cannot load the CUDA plug-in (%s)", cause);
    char own_file[PATH_MAX];
    return KT_FAIL(
        context, KT_ERROR_UNAVAILABLE,
        "there is no CUDA plug-in: %s is neither beside %s nor on the search path. Build it "
        "with the CUDA toolkit installed, or name it in KAPPATAU_CUDA_PLUGIN",
        FILE_NAME, find_own_file(own_file) ? own_file : "kappatau");
}

kt_error kt_load_plugin(const kt_plugin **plugin, kt_context *context)
{
    char path[PATH_MAX];
    kt_locate_plugin(path);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!library) return explain_failure(dlerror(), context);
    const kt_plugin *found = dlsym(library, "kt_cuda_plugin");
    (void)dlclose(library);
    if (!found) return KT_FAIL(context, KT_ERROR_DEVICE, "%s is not a kappatau plug-in", path);
    if (found->seam != KT_SEAM)
        return KT_FAIL(context, KT_ERROR_DEVICE,
                       "%s belongs to another version of kappatau; build the two together", path);
    *plugin = found;
    return KT_OK;
}

bool kt_plugin_is_worth_loading(void)
{
    if (chosen_by_user()) return true;
    void *driver = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    return driver && dlclose(driver) == 0;
}
