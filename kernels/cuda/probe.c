#include "cuda/probe.h"

#include "cuda/gpu.h"
#include "cuda/versions.h"
#include "kt_architectures.h"

#ifdef KT_WITH_CUDSS
#include "cuda/cudss_library.h"
#endif

#define REFUSE(...) KT_FAIL(context, KT_ERROR_DEVICE, __VA_ARGS__)
#define LACK(...) KT_FAIL(context, KT_ERROR_UNAVAILABLE, __VA_ARGS__)
#define MAJOR_AND_MINOR(version) (version) / 1000, (version) % 1000 / 10

enum { CUDA_MAJOR = CUDART_VERSION / 1000 };

/* ---- The driver ---- */

/* NVIDIA's first Linux driver for this major version of CUDA. It runs every later minor one. */
enum { OLDEST_DRIVER = CUDA_MAJOR == 12 ? 525 : 580 };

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
        return REFUSE("CUDA failed in cudaGetDeviceCount: %s", kt_diagnose_runtime(status).text);
    const int driver = status == cudaErrorStubLibrary ? 0 : driver_version();
    if (driver == 0)
        return LACK("no NVIDIA driver is installed; the cuda back end needs a GPU, and a driver "
                    "for CUDA %d (%d or later)",
                    CUDA_MAJOR, OLDEST_DRIVER);
    return REFUSE("the NVIDIA driver is too old: it is for CUDA %d.%d, and the plug-in for %d.%d. "
                  "Install driver %d or later%s",
                  MAJOR_AND_MINOR(driver), MAJOR_AND_MINOR(CUDART_VERSION), OLDEST_DRIVER,
                  driver >= 12000 && CUDA_MAJOR > 12 ? ", or build kappatau with CUDA 12" : "");
}

/* ---- The devices ---- */

/* Compute capabilities as 10 major + minor, up to a zero. Both lists are empty if the build chose
 * them by a word such as `native`; a launch then tells. */
static const int MACHINE_CODE[] = {KT_MACHINE_CODE 0};
static const int PTX[] = {KT_PTX 0};

/* Machine code runs on later devices of its own major version. */
static bool has_machine_code(int capability)
{
    for (const int *code = MACHINE_CODE; *code; code++)
        if (*code / 10 == capability / 10 && *code <= capability) return true;
    return !*MACHINE_CODE && !*PTX;
}

/* PTX suits any later device, but only a driver as new as the toolkit can compile it. */
static bool has_ptx(int capability)
{
    for (const int *code = PTX; *code; code++)
        if (*code <= capability) return true;
    return false;
}

static kt_error check_capability(int device, int capability, kt_context *context)
{
    enum { OLDEST_FOR_CUDA_12 = 50, OLDEST_FOR_CUDA_13 = 75 };
    if (has_machine_code(capability)) return KT_OK;
    if (has_ptx(capability)) {
        const int driver = driver_version();
        if (driver >= CUDART_VERSION) return KT_OK;
        return REFUSE("GPU %d is sm_%d, for which the driver must compile the plug-in's PTX, but "
                      "it is for CUDA %d.%d. Install a driver for CUDA %d.%d or later, or build "
                      "kappatau with -DCMAKE_CUDA_ARCHITECTURES=%d",
                      device, capability, MAJOR_AND_MINOR(driver), MAJOR_AND_MINOR(CUDART_VERSION),
                      capability);
    }
    if (capability < OLDEST_FOR_CUDA_12)
        return REFUSE("GPU %d is sm_%d, which is too old for CUDA 12 and later", device,
                      capability);
    return REFUSE("GPU %d is sm_%d, but the plug-in has code for %s. Build kappatau with "
                  "%s-DCMAKE_CUDA_ARCHITECTURES=%d",
                  device, capability, KT_ARCHITECTURES,
                  capability < OLDEST_FOR_CUDA_13 && CUDA_MAJOR > 12 ? "CUDA 12 and " : "",
                  capability);
}

/* Unlike cudaGetDeviceProperties, these calls are quick. */
static kt_error ask_capability(int device, int *capability, kt_context *context)
{
    kt_gpu gpu = {.context = context, .settings.device = device};
    int major = 0;
    int minor = 0;
    KT_CALL(&gpu, cudaDeviceGetAttribute(&major, cudaDevAttrComputeCapabilityMajor, device));
    KT_CALL(&gpu, cudaDeviceGetAttribute(&minor, cudaDevAttrComputeCapabilityMinor, device));
    (void)cudaGetLastError();
    *capability = 10 * major + minor;
    return gpu.error ? KT_ERROR_DEVICE : KT_OK;
}

/* An old card that only drives a screen must not keep the others from use. */
static kt_error check_any_device(int count, kt_context *context)
{
    kt_context quiet = {0};
    for (int device = 0; device < count; device++) {
        int capability = 0;
        KT_TRY(ask_capability(device, &capability, context));
        if (check_capability(device, capability, &quiet) == KT_OK) return KT_OK;
    }
    return REFUSE("%s", quiet.message);
}

kt_error kt_count_devices(int *count, kt_context *context)
{
    int found = 0; /* a failed call leaves it unwritten */
    *count = 0;
    const cudaError_t status = cudaGetDeviceCount(&found);
    (void)cudaGetLastError();
    if (status != cudaSuccess || found == 0) return explain(status, context);
    KT_TRY(kt_check_libraries(context));
    KT_TRY(check_any_device(found, context));
    *count = found;
    return KT_OK;
}

kt_error kt_check_devices(kt_device_settings settings, kt_context *context)
{
    int count = 0;
    if (kt_count_devices(&count, context) != KT_OK) return KT_ERROR_DEVICE;
    kt_gpu gpu = {.context = context};
    int first = settings.device;
    if (first == KT_CURRENT_DEVICE) KT_TRY(KT_CALL(&gpu, cudaGetDevice(&first)));
    for (int device = first; device < count && device - first < settings.gpus; device++) {
        int capability = 0;
        KT_TRY(ask_capability(device, &capability, context));
        KT_TRY(check_capability(device, capability, context));
    }
    return KT_OK;
}

/* ---- cuDSS ---- */

static kt_error find_cudss(kt_library_version *version, kt_context *context)
{
#ifdef KT_WITH_CUDSS
    kt_cudss_library library;
    KT_TRY(kt_load_cudss(&library, context));
    KT_ASK_VERSION(library.cudssGetProperty, *version);
    return KT_OK;
#else
    (void)version;
    return REFUSE(
        "the CUDA plug-in was built without cuDSS; pip install nvidia-cudss-cu%d, and build again",
        CUDA_MAJOR);
#endif
}

kt_error kt_find_cudss(kt_context *context)
{
    kt_library_version version = {0};
    return find_cudss(&version, context);
}

/* ---- The report ---- */

static void describe_cudss(const kt_context *context)
{
    kt_context quiet = {0};
    kt_library_version version = {0};
    if (find_cudss(&version, &quiet) == KT_OK)
        KT_SAY(context, "cuDSS     %d.%d.%d", KT_VERSION_PARTS(version));
    else
        KT_SAY(context, "cuDSS     not used: %s", quiet.message);
}

static void describe_device(int device, const kt_context *context)
{
    struct cudaDeviceProp about;
    if (cudaGetDeviceProperties(&about, device) != cudaSuccess) return;
    const int capability = 10 * about.major + about.minor;
    KT_SAY(context, "GPU %-5d %s, sm_%d, %.1f GB", device, about.name, capability,
           (double)about.totalGlobalMem / 1e9);
    kt_context quiet = {0};
    if (check_capability(device, capability, &quiet) != KT_OK)
        KT_SAY(context, "          not usable: %s", quiet.message);
}

void kt_describe_machine(const kt_context *context)
{
    KT_SAY(context, "Runtime   CUDA %d.%d", MAJOR_AND_MINOR(CUDART_VERSION));
    KT_SAY(context, "Code for  %s", KT_ARCHITECTURES);
    kt_describe_libraries(context);
    describe_cudss(context);
    const int driver = driver_version();
    if (driver) KT_SAY(context, "Driver    for CUDA %d.%d", MAJOR_AND_MINOR(driver));
    int count = 0;
    (void)cudaGetDeviceCount(&count);
    for (int device = 0; device < count; device++) describe_device(device, context);
}
