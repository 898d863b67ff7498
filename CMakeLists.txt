cmake_minimum_required(VERSION 3.16)

# No VERSION here: a parent project that states none would inherit ours, and so would its packages.
project(kappatau DESCRIPTION "A solver for large linear programs" LANGUAGES C)

# The public header is the one place that states the version.
file(STRINGS include/kappatau.h version_lines REGEX "^#define KT_VERSION_")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts "." PROJECT_VERSION)
list(GET version_parts 0 PROJECT_VERSION_MAJOR)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" kappatau_is_top_level)

option(KAPPATAU_INSTALL "Add the rules that install kappatau" ${kappatau_is_top_level})
option(KAPPATAU_TESTS "Build the tests, which need GoogleTest" OFF)
option(KAPPATAU_CUDA "Build the CUDA plug-in if the toolkit is installed" ON)
option(KAPPATAU_MUMPS "Build the MUMPS plug-in if MUMPS and MPI are installed" ON)
option(KAPPATAU_PETSC "Build the PETSc plug-in if PETSc and MPI are installed" ${KAPPATAU_MUMPS})
option(KAPPATAU_EMULATOR "Build the emulated CUDA plug-in too, as the tests do" OFF)
option(KAPPATAU_WERROR "Treat warnings in the library and the command as errors" OFF)
option(KAPPATAU_SANITIZE "Build with ASan and UBSan" OFF)
option(KAPPATAU_FUZZ "Build the fuzzers, which need Clang" OFF)

if(kappatau_is_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)

if(KAPPATAU_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${sanitizers}>")
  add_link_options(${sanitizers})
endif()

if(KAPPATAU_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Seam.cmake)

function(kappatau_strict target)
  target_compile_definitions(${target} PRIVATE _XOPEN_SOURCE=700)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wformat=2 -Wstrict-prototypes
    -Wmissing-prototypes -Wvla $<$<BOOL:${KAPPATAU_WERROR}>:-Werror>)
endfunction()

file(GLOB library_sources CONFIGURE_DEPENDS src/*/*.c kernels/cpu/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|mpi|mumps|petsc)/[^/]*$")

add_library(kappatau_objects OBJECT ${library_sources})
target_include_directories(kappatau_objects PUBLIC include src kernels ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(kappatau_objects PUBLIC kappatau_dependencies)
target_compile_options(kappatau_objects PRIVATE -fno-math-errno -fno-trapping-math -ffp-contract=fast)
set_target_properties(kappatau_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
kappatau_strict(kappatau_objects)

foreach(kind static shared)
  string(TOUPPER ${kind} keyword)
  add_library(kappatau_${kind} ${keyword} $<TARGET_OBJECTS:kappatau_objects>)
  add_library(kappatau::${kind} ALIAS kappatau_${kind})
  target_include_directories(kappatau_${kind} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(kappatau_${kind} PRIVATE $<BUILD_INTERFACE:kappatau_dependencies>)
  set_target_properties(kappatau_${kind} PROPERTIES OUTPUT_NAME kappatau EXPORT_NAME ${kind})
endforeach()
add_library(kappatau::kappatau ALIAS kappatau_shared)
target_link_options(kappatau_shared PRIVATE
  -Wl,--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
if(NOT (SKBUILD AND kappatau_is_top_level)) # a wheel cannot hold symbolic links
  set_target_properties(kappatau_shared PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()

include(cmake/Fortran.cmake)
kappatau_offer_fortran(${PROJECT_SOURCE_DIR}/bindings/fortran/kappatau.f90)

# The command without its main(), so that kappatau-mpi can share it.
file(GLOB command_sources CONFIGURE_DEPENDS src/cli/*.c src/cli/report/*.c)
list(REMOVE_ITEM command_sources ${PROJECT_SOURCE_DIR}/src/cli/main.c)
add_library(kappatau_commands OBJECT ${command_sources})
target_include_directories(kappatau_commands PUBLIC src)
target_link_libraries(kappatau_commands PUBLIC kappatau::static)
kappatau_strict(kappatau_commands)

add_executable(kappatau src/cli/main.c)
target_link_libraries(kappatau PRIVATE kappatau_commands)
kappatau_strict(kappatau)

if(KAPPATAU_CUDA)
  include(cmake/Cuda.cmake)
endif()
if(KAPPATAU_MUMPS OR KAPPATAU_PETSC)
  include(cmake/Ranks.cmake)
endif()

# A plug-in from an earlier configuration would still be loaded.
function(kappatau_remove_unless_built target file)
  if(NOT TARGET ${target})
    file(REMOVE ${PROJECT_BINARY_DIR}/${file})
  endif()
endfunction()
kappatau_remove_unless_built(kappatau_cuda libkappatau_cuda.so)
kappatau_remove_unless_built(kappatau_mumps libkappatau_mumps.so)
kappatau_remove_unless_built(kappatau_petsc libkappatau_petsc.so)
kappatau_remove_unless_built(kappatau_mpi kappatau-mpi)

if(KAPPATAU_INSTALL)
  include(cmake/Install.cmake)
  if(kappatau_is_top_level AND NOT SKBUILD)
    include(cmake/Packages.cmake)
  endif()
endif()

if(TARGET kappatau_cuda_host AND (KAPPATAU_EMULATOR OR KAPPATAU_TESTS))
  add_subdirectory(tests/emulator)
endif()

if(KAPPATAU_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(KAPPATAU_TESTS OR KAPPATAU_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
