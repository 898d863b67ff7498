#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "cuda/cudss_library.h"

#include <dlfcn.h>
#include <string.h>

#define QUOTED(text) #text
#define FILE_NAME(major) "libcudss.so." QUOTED(major)

/* C has no cast from dlsym's pointer to a function's. */
static bool look_up(void *file, const char *name, void *function)
{
    void *address = dlsym(file, name);
    memcpy(function, &address, sizeof address);
    return address;
}

static bool look_up_all(void *file, kt_cudss_library *library)
{
#define LOOK_UP(name) look_up(file, #name, &library->name) &&
    return KT_CUDSS_FUNCTIONS(LOOK_UP) true;
}

/* The plug-in's RPATH, which cmake/Cudss.cmake sets, leads the search. */
static bool load(kt_cudss_library *library)
{
    void *file = dlopen(FILE_NAME(CUDSS_VERSION_MAJOR), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    return file && look_up_all(file, library) && dlclose(file) == 0;
}

kt_error kt_load_cudss(kt_cudss_library *library, kt_context *context)
{
    if (!look_up_all(RTLD_DEFAULT, library) && !load(library))
        return KT_FAIL(context, KT_ERROR_DEVICE,
                       "cannot load cuDSS from beside the plug-in, nor from the search path (%s)",
                       dlerror());

    /* The numbers behind its enums change from one release to the next. */
    int major = 0;
    int minor = 0;
    (void)library->cudssGetProperty(MAJOR_VERSION, &major);
    (void)library->cudssGetProperty(MINOR_VERSION, &minor);
    (void)library->cudssGetProperty(PATCH_LEVEL, &library->patch);
    if (major == CUDSS_VERSION_MAJOR && minor == CUDSS_VERSION_MINOR) return KT_OK;
    return KT_FAIL(context, KT_ERROR_DEVICE,
                   "the CUDA plug-in was built for cuDSS %d.%d but finds %d.%d; build it again",
                   CUDSS_VERSION_MAJOR, CUDSS_VERSION_MINOR, major, minor);
}
