# The CUDA plug-in, wherever the toolkit is installed. Its host code is the object library
# kappatau_cuda_host, which the emulated plug-in links too.

# A compiler that is named brings its own toolkit, whichever nvcc is first on the PATH.
if(NOT CUDAToolkit_ROOT AND NOT DEFINED ENV{CUDAToolkit_ROOT})
  foreach(compiler "$ENV{CUDACXX}" "${CMAKE_CUDA_COMPILER}")
    if(compiler MATCHES "^(/.*)/bin/nvcc$")
      set(CUDAToolkit_ROOT ${CMAKE_MATCH_1})
    endif()
  endforeach()
endif()
if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.18)
  find_package(CUDAToolkit 12.5 QUIET)
endif()
if(NOT CUDAToolkit_FOUND)
  message(STATUS "No CUDA plug-in: it needs the CUDA toolkit 12.5 and CMake 3.18, or later")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/Cudss.cmake)

file(GLOB kappatau_kernel_sources CONFIGURE_DEPENDS kernels/cuda/*.cu)
file(GLOB host_sources CONFIGURE_DEPENDS kernels/cuda/*.c)
if(NOT KAPPATAU_WITH_CUDSS)
  list(FILTER host_sources EXCLUDE REGEX "/cudss_[a-z]*.c$")
endif()

add_library(kappatau_cuda_headers INTERFACE)
target_include_directories(kappatau_cuda_headers INTERFACE include src kernels ${PROJECT_BINARY_DIR}/generated)
target_include_directories(kappatau_cuda_headers SYSTEM INTERFACE ${CUDAToolkit_INCLUDE_DIRS})
# NVIDIA has deprecated cuSOLVER's sparse Cholesky, which we use knowingly.
target_compile_definitions(kappatau_cuda_headers INTERFACE DISABLE_CUSOLVER_DEPRECATED DISABLE_CUSPARSE_DEPRECATED)
if(KAPPATAU_WITH_CUDSS)
  target_include_directories(kappatau_cuda_headers SYSTEM INTERFACE ${KAPPATAU_CUDSS_INCLUDE_DIR})
  target_compile_definitions(kappatau_cuda_headers INTERFACE KT_WITH_CUDSS)
endif()

# The plug-in has its own copy of the few helpers that it needs. Only team.c keeps any state, and its
# second copy costs one more trial of the threads.
add_library(kappatau_cuda_host OBJECT ${host_sources}
  src/base/context.c src/base/memory.c src/base/pages.c src/base/pool.c src/model/sparse.c
  src/base/control_group.c src/base/parallel.c src/base/team.c src/kkt/budget.c src/kkt/kkt.c)
target_link_libraries(kappatau_cuda_host PRIVATE kappatau_cuda_headers OpenMP::OpenMP_C)
set_target_properties(kappatau_cuda_host PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
kappatau_strict(kappatau_cuda_host)
include(${CMAKE_CURRENT_LIST_DIR}/Architectures.cmake)

# The sanitizers cannot follow code onto a device. They cover the emulated plug-in.
if(KAPPATAU_SANITIZE)
  return()
endif()

include(CheckLanguage)
if(CMAKE_CUDA_COMPILER OR DEFINED ENV{CUDACXX})
  check_language(CUDA)
else()
  set(ENV{CUDACXX} ${CUDAToolkit_NVCC_EXECUTABLE}) # which need not be on the PATH
  check_language(CUDA)
  unset(ENV{CUDACXX})
endif()
if(NOT CMAKE_CUDA_COMPILER)
  message(WARNING "No CUDA plug-in: nvcc cannot compile here. Does it support this C++ compiler?")
  return()
endif()

# If nobody has chosen architectures, CMake caches nvcc's default, which a parent project may need.
# We remember it, so as not to take it for a choice.
cmake_policy(SET CMP0104 NEW)
set(chosen "${CMAKE_CUDA_ARCHITECTURES}$ENV{CUDAARCHS}")
enable_language(CUDA)
if(CMAKE_CUDA_COMPILER_ID STREQUAL "NVIDIA" AND NOT CMAKE_CUDA_COMPILER_VERSION MATCHES "^${CUDAToolkit_VERSION_MAJOR}[.]")
  message(FATAL_ERROR "${CMAKE_CUDA_COMPILER} is of CUDA ${CMAKE_CUDA_COMPILER_VERSION}, but the toolkit in "
    "${CUDAToolkit_BIN_DIR} of ${CUDAToolkit_VERSION}. Name only one of them, in a new build folder.")
endif()
if(chosen STREQUAL "")
  set(KAPPATAU_NVCC_ARCHITECTURES "${CMAKE_CUDA_ARCHITECTURES}" CACHE INTERNAL "")
endif()

add_library(kappatau_cuda MODULE ${kappatau_kernel_sources})
kappatau_set_architectures(kappatau_cuda)
# cuSOLVER is last, so that wherever it lies, the other two load their own cuBLASLt and nvJitLink.
target_link_libraries(kappatau_cuda PRIVATE kappatau_cuda_host kappatau_cuda_headers
  CUDA::cublas CUDA::cusparse CUDA::cusolver ${CMAKE_DL_LIBS} m)
target_compile_options(kappatau_cuda PRIVATE -Xcompiler=-Wall,-Wextra
  -Xptxas=--warn-on-spills,--warn-on-local-memory-usage
  "$<$<BOOL:${KAPPATAU_WERROR}>:--Werror=all-warnings;-Xptxas=--warning-as-error>")
target_link_options(kappatau_cuda PRIVATE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/plugin.map LINKER:--no-undefined)
set_target_properties(kappatau_cuda PROPERTIES CUDA_STANDARD 17 CUDA_RUNTIME_LIBRARY Static
  EXPORT_COMPILE_COMMANDS OFF) # clang-tidy reads the kernels as the emulated plug-in compiles them

# In a wheel, the way from site-packages/kappatau/lib to the extra's libraries comes first. CMake
# would leave out the toolkit's folder, which it takes to be on the system's search path.
set(search_path "")
if(SKBUILD AND kappatau_is_top_level)
  set(search_path cu${CUDAToolkit_VERSION_MAJOR})
  if(CUDAToolkit_VERSION_MAJOR EQUAL 12) # whose packages each have a folder
    list(APPEND search_path cublas cusparse cusolver cuda_nvrtc nvjitlink)
  endif()
  list(TRANSFORM search_path REPLACE ".+" "$ORIGIN/../../nvidia/\\0/lib")
endif()
list(APPEND search_path ${CUDAToolkit_LIBRARY_DIR})
set_property(TARGET kappatau_cuda APPEND PROPERTY INSTALL_RPATH ${search_path})
set_property(TARGET kappatau_cuda PROPERTY BUILD_WITH_INSTALL_RPATH ON)
set_property(SOURCE src/device/loader.c APPEND PROPERTY COMPILE_DEFINITIONS KT_CUDA_MAJOR="${CUDAToolkit_VERSION_MAJOR}")
if(KAPPATAU_WITH_CUDSS)
  kappatau_lead_to_cudss(kappatau_cuda)
endif()
if(KAPPATAU_WITH_CUDSS AND CUDA_nvrtc_LIBRARY)
  # cuDSS finds the toolkit's NVRTC only if it is already loaded. CUDA::nvrtc would link the driver.
  target_link_libraries(kappatau_cuda PRIVATE
    -Wl,--push-state,--no-as-needed ${CUDA_nvrtc_LIBRARY} -Wl,--pop-state)
endif()
foreach(user kappatau_static kappatau_shared)
  add_dependencies(${user} kappatau_cuda)
endforeach()
