#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "cuda/versions.h"

#include "cuda/gpu.h"

#include <dlfcn.h>
#include <string.h>

enum { CUSPARSE, CUBLAS, CUSOLVER, LIBRARIES };

/* The oldest CUDA of this major version that is supported, and the libraries that came with it. */
#if CUDART_VERSION < 13000
static const char OLDEST_CUDA[] = "12.5";
static const kt_library_version OLDEST[LIBRARIES] = {{12, 4, 0}, {12, 5, 0}, {11, 6, 0}};
#else
static const char OLDEST_CUDA[] = "13.0";
static const kt_library_version OLDEST[LIBRARIES] = {{12, 6, 0}, {13, 0, 0}, {12, 0, 0}};
#endif

static const char *const NAMES[LIBRARIES] = {"cuSPARSE", "cuBLAS", "cuSOLVER"};

static const kt_library_version BUILT_WITH[LIBRARIES] = {
    {CUSPARSE_VER_MAJOR, CUSPARSE_VER_MINOR, CUSPARSE_VER_PATCH},
    {CUBLAS_VER_MAJOR, CUBLAS_VER_MINOR, CUBLAS_VER_PATCH},
    {CUSOLVER_VER_MAJOR, CUSOLVER_VER_MINOR, CUSOLVER_VER_PATCH}};

static kt_library_version loaded_version(int library)
{
    kt_library_version version = {0};
    if (library == CUSPARSE) KT_ASK_VERSION(cusparseGetProperty, version);
    if (library == CUBLAS) KT_ASK_VERSION(cublasGetProperty, version);
    if (library == CUSOLVER) KT_ASK_VERSION(cusolverGetProperty, version);
    return version;
}

/* C has no cast from a function's pointer to dladdr's. */
const char *kt_file_of(const void *function_pointer)
{
    void *address = NULL;
    memcpy(&address, function_pointer, sizeof address);
    Dl_info info;
    return dladdr(address, &info) && info.dli_fname ? info.dli_fname : "the program";
}

static const char *loaded_file(int library)
{
    typedef void (*function)(void);
    const function queries[LIBRARIES] = {(function)cusparseGetProperty, (function)cublasGetProperty,
                                         (function)cusolverGetProperty};
    return kt_file_of(&queries[library]);
}

static bool is_older(kt_library_version a, kt_library_version b)
{
    if (a.major != b.major) return a.major < b.major;
    return a.minor != b.minor ? a.minor < b.minor : a.patch < b.patch;
}

kt_error kt_check_libraries(kt_context *context)
{
    for (int k = 0; k < LIBRARIES; k++) {
        const kt_library_version found = loaded_version(k);
        if (!is_older(found, OLDEST[k])) continue;
        return KT_FAIL(context, KT_ERROR_DEVICE,
                       "%s is too old: %s is %d.%d.%d, and the plug-in, built with %d.%d.%d, needs "
                       "%d.%d or later. Install CUDA %s or later, or kappatau's extra [cuda%d]; if "
                       "LD_LIBRARY_PATH or another package brings that file, update or remove it",
                       NAMES[k], loaded_file(k), KT_VERSION_PARTS(found),
                       KT_VERSION_PARTS(BUILT_WITH[k]), OLDEST[k].major, OLDEST[k].minor,
                       OLDEST_CUDA, CUDART_VERSION / 1000);
    }
    return KT_OK;
}

void kt_describe_libraries(const kt_context *context)
{
    for (int k = 0; k < LIBRARIES; k++) {
        const kt_library_version found = loaded_version(k);
        if (is_older(found, BUILT_WITH[k]) || is_older(BUILT_WITH[k], found))
            KT_SAY(context, "%-9s %d.%d.%d, built with %d.%d.%d", NAMES[k], KT_VERSION_PARTS(found),
                   KT_VERSION_PARTS(BUILT_WITH[k]));
        else
            KT_SAY(context, "%-9s %d.%d.%d", NAMES[k], KT_VERSION_PARTS(found));
    }
}
