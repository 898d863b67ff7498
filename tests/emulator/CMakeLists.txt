# The emulated plug-in: the real one's own sources, linked to stand-ins for NVIDIA's libraries.
enable_language(CXX)

# Debian's default OpenBLAS starts threads of its own at load time. Its OpenMP build shares ours.
find_library(KAPPATAU_OPENBLAS_OPENMP openblas NO_DEFAULT_PATH
  PATHS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp)
if(KAPPATAU_OPENBLAS_OPENMP AND NOT BLA_VENDOR)
  set(blas ${KAPPATAU_OPENBLAS_OPENMP})
else()
  find_package(BLAS REQUIRED)
  set(blas BLAS::BLAS)
endif()

file(GLOB stand_ins CONFIGURE_DEPENDS *.cpp)
if(NOT KAPPATAU_WITH_CUDSS)
  list(FILTER stand_ins EXCLUDE REGEX "/cudss_[a-z]*.cpp$")
endif()
set_source_files_properties(${kappatau_kernel_sources} PROPERTIES
  LANGUAGE CXX COMPILE_OPTIONS -xc++ SKIP_UNITY_BUILD_INCLUSION ON)

add_library(kappatau_cuda_emulated SHARED ${stand_ins} ${kappatau_kernel_sources})
# include/ holds the only two headers that are swapped, so it comes first.
target_include_directories(kappatau_cuda_emulated BEFORE PUBLIC include .)
target_include_directories(kappatau_cuda_emulated PRIVATE ${METIS_INCLUDE_DIR})
target_link_libraries(kappatau_cuda_emulated PUBLIC kappatau_cuda_headers
  PRIVATE kappatau_cuda_host ${blas} ${METIS_LIBRARY} ${CMAKE_DL_LIBS})
target_compile_options(kappatau_cuda_emulated PRIVATE -O2 -ftree-vectorize)
# -Bsymbolic-functions keeps the stand-ins in force in a program that has the real libraries too.
target_link_options(kappatau_cuda_emulated PRIVATE -Wl,-Bsymbolic-functions,--wrap=calloc,--wrap=realloc,--wrap=dlopen,--wrap=dlsym)
set_target_properties(kappatau_cuda_emulated PROPERTIES
  CXX_STANDARD 17 CXX_EXTENSIONS OFF UNITY_BUILD ON LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
