/* The versions of NVIDIA's libraries as they are loaded, which need not be those of the headers:
 * the program may have loaded its own first, and CUDA 12 and 13 share the name libcusparse.so.12.
 */
#ifndef KT_KERNELS_CUDA_VERSIONS_H
#define KT_KERNELS_CUDA_VERSIONS_H

#include "base/context.h"

#include <library_types.h>

typedef struct kt_library_version {
    int major;
    int minor;
    int patch;
} kt_library_version;

#define KT_VERSION_PARTS(version) (version).major, (version).minor, (version).patch

/* Each library has the same query under its own name and type. */
#define KT_ASK_VERSION(query, version)                                                             \
    ((void)(query)(MAJOR_VERSION, &(version).major),                                               \
     (void)(query)(MINOR_VERSION, &(version).minor), (void)(query)(PATCH_LEVEL, &(version).patch))

/* Refuses a cuSPARSE, cuBLAS or cuSOLVER that is too old, and says what to install. */
kt_error kt_check_libraries(kt_context *context);

void kt_describe_libraries(const kt_context *context);

/* The file that holds a function, given the address of a pointer to it. */
const char *kt_file_of(const void *function_pointer);

#endif
