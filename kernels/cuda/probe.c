#include "cuda/probe.h"

#include "cuda/gpu.h"

#ifdef KT_WITH_CUDSS
#include "cuda/cudss_library.h"
#endif

#define SAY(...) kt_log(context, KT_LOG_INFO, __VA_ARGS__)
#define REFUSE(...) KT_FAIL(context, KT_ERROR_DEVICE, __VA_ARGS__)
#define LACK(...) KT_FAIL(context, KT_ERROR_UNAVAILABLE, __VA_ARGS__)
#define MAJOR_AND_MINOR(version) (version) / 1000, (version) % 1000 / 10

/* The latest CUDA that the driver supports, or 0 if there is no driver. */
static int driver_version(void)
{
    int version = 0;
    return cudaDriverGetVersion(&version) == cudaSuccess ? version : 0;
}

static kt_error explain(cudaError_t status, kt_context *context)
{
    if (status == cudaSuccess || status == cudaErrorNoDevice)
        return LACK("the NVIDIA driver finds no GPU; see nvidia-smi and CUDA_VISIBLE_DEVICES");
    if (status != cudaErrorInsufficientDriver && status != cudaErrorStubLibrary)
        return REFUSE("CUDA failed in cudaGetDeviceCount: %s", cudaGetErrorString(status));
    const int driver = status == cudaErrorStubLibrary ? 0 : driver_version();
    if (driver == 0)
        return LACK("no NVIDIA driver is installed; the cuda back end needs a GPU, and a driver "
                    "for CUDA %d",
                    CUDART_VERSION / 1000);
    return REFUSE("the NVIDIA driver is too old: it is for CUDA %d.%d, and the plug-in for %d.%d",
                  MAJOR_AND_MINOR(driver), MAJOR_AND_MINOR(CUDART_VERSION));
}

kt_error kt_count_devices(int *count, kt_context *context)
{
    *count = 0; /* a failed call leaves it unwritten */
    const cudaError_t status = cudaGetDeviceCount(count);
    (void)cudaGetLastError();
    return status == cudaSuccess && *count > 0 ? KT_OK : explain(status, context);
}

kt_error kt_find_cudss(kt_context *context)
{
#ifdef KT_WITH_CUDSS
    kt_cudss_library library;
    KT_TRY(kt_load_cudss(&library, context));
    SAY("cuDSS     %d.%d.%d", CUDSS_VERSION_MAJOR, CUDSS_VERSION_MINOR, library.patch);
    return KT_OK;
#else
    return REFUSE(
        "the CUDA plug-in was built without cuDSS; pip install nvidia-cudss-cu%d, and build again",
        CUDART_VERSION / 1000);
#endif
}

/* Each library has the same query under its own name and type. */
#define SAY_VERSION(name, query)                                                                   \
    do {                                                                                           \
        int part[3] = {0};                                                                         \
        (void)query(MAJOR_VERSION, &part[0]);                                                      \
        (void)query(MINOR_VERSION, &part[1]);                                                      \
        (void)query(PATCH_LEVEL, &part[2]);                                                        \
        SAY("%-9s %d.%d.%d", name, part[0], part[1], part[2]);                                     \
    } while (0)

static void describe_libraries(const kt_context *context)
{
    SAY("Runtime   CUDA %d.%d", MAJOR_AND_MINOR(CUDART_VERSION));
    SAY_VERSION("cuSPARSE", cusparseGetProperty);
    SAY_VERSION("cuBLAS", cublasGetProperty);
    SAY_VERSION("cuSOLVER", cusolverGetProperty);
    kt_context own = *context; /* so that the caller's message stays */
    if (kt_find_cudss(&own) != KT_OK) SAY("cuDSS     not used: %s", own.message);
}

void kt_describe_machine(const kt_context *context)
{
    describe_libraries(context);
    const int driver = driver_version();
    if (driver) SAY("Driver    for CUDA %d.%d", MAJOR_AND_MINOR(driver));
    int count = 0;
    (void)cudaGetDeviceCount(&count);
    for (int device = 0; device < count; device++) {
        struct cudaDeviceProp about;
        if (cudaGetDeviceProperties(&about, device) != cudaSuccess) continue;
        SAY("GPU %-5d %s, sm_%d%d, %.1f GB", device, about.name, about.major, about.minor,
            (double)about.totalGlobalMem / 1e9);
    }
}
