// The linker sends the plug-in's dlopen and dlsym through here, so that cuDSS can be missing, and
// so that the real one is never found.
#include "machine.hpp"

#include <dlfcn.h>

#ifdef KT_WITH_CUDSS
#include <cudss.h>
#endif

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
extern "C" {
void *__real_dlopen(const char *file, int mode);
void *__real_dlsym(void *handle, const char *name);

// The stand-in has the file name of the version that it claims, and is found by this file's handle.
[[gnu::visibility("hidden")]] void *__wrap_dlopen(const char *file, int mode)
{
    const std::string name = file ? file : "";
    if (name.rfind("libcudss.so.", 0) != 0) return __real_dlopen(file, mode);
    const emulator::Settings &settings = emulator::machine().settings;
    int major = -1;
#ifdef KT_WITH_CUDSS
    cudssGetProperty(MAJOR_VERSION, &major);
#endif
    if (settings.cudss == emulator::Cudss::absent || name != "libcudss.so." + std::to_string(major))
        return __real_dlopen(("/emulated/" + name).c_str(), mode);
    Dl_info own;
    dladdr(reinterpret_cast<void *>(__wrap_dlopen), &own);
    return __real_dlopen(own.dli_fname, mode);
}

[[gnu::visibility("hidden")]] void *__wrap_dlsym(void *handle, const char *name)
{
    const emulator::Settings &settings = emulator::machine().settings;
    const bool is_hidden = handle == RTLD_DEFAULT && settings.cudss != emulator::Cudss::loaded &&
                           std::string(name).rfind("cudss", 0) == 0;
    return is_hidden || name == settings.missing_function ? nullptr : __real_dlsym(handle, name);
}
}
// NOLINTEND(bugprone-reserved-identifier)
