#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "cuda/cudss_library.h"

#include "cuda/versions.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

/* Each message ends by saying what to install. */
#define REFUSE(format, ...)                                                                        \
    KT_FAIL(context, KT_ERROR_DEVICE, format "; pip install 'nvidia-cudss-cu%d==%d.%d.*'%s",       \
            __VA_ARGS__, CUDART_VERSION / 1000, CUDSS_VERSION_MAJOR, CUDSS_VERSION_MINOR,          \
            " beside kappatau, or name the folder of that release in LD_LIBRARY_PATH")

/* C has no cast from dlsym's pointer to a function's. */
static bool look_up(void *file, const char *name, void *function)
{
    void *address = dlsym(file, name);
    memcpy(function, &address, sizeof address);
    return address;
}

static bool is_cudss(void *file, kt_cudss_library *library)
{
    return look_up(file, "cudssGetProperty", &library->cudssGetProperty);
}

/* Returns the name of the first that is missing, or NULL. */
static const char *look_up_all(void *file, kt_cudss_library *library)
{
#define ENTRY(name) {#name, &library->name},
    const struct {
        const char *name;
        void *function;
    } entries[] = {KT_CUDSS_FUNCTIONS(ENTRY)};
    for (int k = 0; k < KT_LENGTH(entries); k++)
        if (!look_up(file, entries[k].name, entries[k].function)) return entries[k].name;
    return NULL;
}

/* The numbers behind its enums change from one release to the next. The version is asked first,
 * since another release may also lack a function. */
static kt_error adopt(void *file, kt_cudss_library *library, kt_context *context)
{
    kt_library_version found = {0};
    KT_ASK_VERSION(library->cudssGetProperty, found);
    const char *path = kt_file_of(&library->cudssGetProperty);
    if (found.major != CUDSS_VERSION_MAJOR || found.minor != CUDSS_VERSION_MINOR)
        return REFUSE("the CUDA plug-in was built for cuDSS %d.%d, but %s is %d.%d.%d",
                      CUDSS_VERSION_MAJOR, CUDSS_VERSION_MINOR, path, KT_VERSION_PARTS(found));
    const char *missing = look_up_all(file, library);
    return missing ? REFUSE("the cuDSS in %s lacks %s", path, missing) : KT_OK;
}

/* The plug-in's RPATH, which cmake/Cuda.cmake sets, takes part in the search. */
static void *open_release(int major)
{
    char name[32];
    (void)snprintf(name, sizeof name, "libcudss.so.%d", major);
    return dlopen(name, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
}

/* Gives KT_ERROR_UNAVAILABLE, and leaves the message, if there is no such file. */
static kt_error load(int major, kt_cudss_library *library, kt_context *context)
{
    void *file = open_release(major);
    if (!file || !is_cudss(file, library)) return KT_ERROR_UNAVAILABLE;
    const kt_error error = adopt(file, library, context);
    (void)dlclose(file);
    return error;
}

kt_error kt_load_cudss(kt_cudss_library *library, kt_context *context)
{
    kt_context quiet = {0};
    const bool program_has_one = is_cudss(RTLD_DEFAULT, library);
    if (program_has_one && adopt(RTLD_DEFAULT, library, &quiet) == KT_OK) return KT_OK;
    const kt_error error = load(CUDSS_VERSION_MAJOR, library, context);
    if (error != KT_ERROR_UNAVAILABLE) return error;
    if (program_has_one) return KT_FAIL(context, KT_ERROR_DEVICE, "%s", quiet.message);
    (void)REFUSE("cannot load cuDSS (%s)", dlerror());

    /* Another major version has another file name, and is a better explanation. */
    for (int major = 0; major <= CUDSS_VERSION_MAJOR + 1; major++)
        if (major != CUDSS_VERSION_MAJOR) (void)load(major, library, context);
    return KT_ERROR_DEVICE;
}
