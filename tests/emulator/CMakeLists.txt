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
add_library(kappatau_stand_ins OBJECT ${stand_ins})
# include/ holds the only two headers that are swapped, so it comes first.
target_include_directories(kappatau_stand_ins BEFORE PUBLIC include .)
target_include_directories(kappatau_stand_ins PRIVATE ${METIS_INCLUDE_DIR})
target_link_libraries(kappatau_stand_ins PUBLIC kappatau_cuda_headers
  PRIVATE ${blas} ${METIS_LIBRARY} ${CMAKE_DL_LIBS})
target_compile_options(kappatau_stand_ins PRIVATE -O2 -ftree-vectorize)
set_target_properties(kappatau_stand_ins PROPERTIES
  CXX_STANDARD 17 CXX_EXTENSIONS OFF UNITY_BUILD ON POSITION_INDEPENDENT_CODE ON)

# tests/ptx makes a second one.
function(kappatau_add_emulated_plugin name)
  add_library(${name} SHARED ${ARGN})
  target_include_directories(${name} BEFORE PUBLIC
    ${PROJECT_SOURCE_DIR}/tests/emulator/include ${PROJECT_SOURCE_DIR}/tests/emulator)
  target_link_libraries(${name} PUBLIC kappatau_cuda_headers PRIVATE kappatau_stand_ins)
  target_compile_options(${name} PRIVATE -O2 -ftree-vectorize)
  # -Bsymbolic-functions keeps the stand-ins in force in a program that has the real libraries too.
  target_link_options(${name} PRIVATE
    -Wl,-Bsymbolic-functions,--wrap=calloc,--wrap=realloc,--wrap=dlopen,--wrap=dlsym)
  set_target_properties(${name} PROPERTIES
    CXX_STANDARD 17 CXX_EXTENSIONS OFF LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

set_source_files_properties(${kappatau_kernel_sources} PROPERTIES LANGUAGE CXX COMPILE_OPTIONS -xc++)
kappatau_add_emulated_plugin(kappatau_cuda_emulated ${kappatau_kernel_sources})
target_link_libraries(kappatau_cuda_emulated PRIVATE kappatau_cuda_host)
