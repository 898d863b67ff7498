# The plug-ins for MPI ranks, each wherever its library is installed, and the command's twin that
# starts MPI.

set(KAPPATAU_MUMPS_EXTRA_LIBRARIES "" CACHE STRING "What a static libdmumps needs, such as ScaLAPACK")
set(has_mumps OFF)
if(KAPPATAU_MUMPS)
  find_path(KAPPATAU_MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS)
  find_library(KAPPATAU_MUMPS_LIBRARY dmumps)
  if(EXISTS "${KAPPATAU_MUMPS_INCLUDE_DIR}/dmumps_c.h" AND EXISTS "${KAPPATAU_MUMPS_LIBRARY}")
    set(has_mumps ON)
  endif()
endif()

set(has_petsc OFF)
if(KAPPATAU_PETSC)
  find_package(PkgConfig QUIET)
endif()
if(KAPPATAU_PETSC AND PKG_CONFIG_FOUND)
  if(DEFINED ENV{PETSC_DIR})
    list(APPEND CMAKE_PREFIX_PATH $ENV{PETSC_DIR}/$ENV{PETSC_ARCH})
  endif()
  pkg_check_modules(KAPPATAU_PETSC_PC QUIET IMPORTED_TARGET PETSc>=3.17)
  set(has_petsc ${KAPPATAU_PETSC_PC_FOUND})
endif()

# CMake runs again when the system's MUMPS or PETSc comes or goes.
file(GLOB watched CONFIGURE_DEPENDS /usr/include/dmumps_c.h /usr/include/petsc/petscversion.h)

set(MPI_C_FOUND OFF)
if(has_mumps OR has_petsc)
  find_package(MPI 3.0 QUIET COMPONENTS C)
endif()
if(NOT MPI_C_FOUND)
  message(STATUS "No plug-in for ranks: each needs MPI 3, and the parallel MUMPS or PETSc 3.17")
  return()
endif()

include(CheckSymbolExists)
set(CMAKE_REQUIRED_INCLUDES ${MPI_C_INCLUDE_DIRS})
set(CMAKE_REQUIRED_QUIET ON)
unset(KAPPATAU_HAS_OPEN_MPI CACHE)
check_symbol_exists(OPEN_MPI mpi.h KAPPATAU_HAS_OPEN_MPI)
set_property(SOURCE src/device/loader.c src/mpi/mpi_calls.c APPEND
  PROPERTY COMPILE_DEFINITIONS KT_NEEDS_OPEN_MPI=$<BOOL:${KAPPATAU_HAS_OPEN_MPI}>)

add_executable(kappatau_mpi src/cli/mpi/main.c)
target_link_libraries(kappatau_mpi PRIVATE kappatau_commands MPI::MPI_C)
set_target_properties(kappatau_mpi PROPERTIES OUTPUT_NAME kappatau-mpi)
kappatau_strict(kappatau_mpi)
add_dependencies(kappatau kappatau_mpi)

# Makes kappatau_NAME of src/NAME. The other arguments are its libraries.
function(kappatau_add_rank_plugin name)
  file(GLOB sources CONFIGURE_DEPENDS src/${name}/*.c)
  set(target kappatau_${name})
  add_library(${target} MODULE ${sources} src/mpi/mpi_calls.c src/ranks/communicator.c src/ranks/family.c
    src/base/context.c src/base/control_group.c src/base/memory.c src/base/pages.c src/base/pool.c)
  target_include_directories(${target} PRIVATE include src ${PROJECT_BINARY_DIR}/generated)
  target_link_libraries(${target} PRIVATE ${ARGN} MPI::MPI_C m)
  target_link_options(${target} PRIVATE
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/plugin.map
    $<$<NOT:$<BOOL:${KAPPATAU_SANITIZE}>>:LINKER:--no-undefined>)
  set_target_properties(${target} PROPERTIES C_VISIBILITY_PRESET hidden)
  kappatau_strict(${target})
  foreach(user kappatau_static kappatau_shared)
    add_dependencies(${user} ${target})
  endforeach()
endfunction()

if(has_mumps)
  message(STATUS "MUMPS plug-in: ${KAPPATAU_MUMPS_LIBRARY}")
  kappatau_add_rank_plugin(mumps
    ${KAPPATAU_MUMPS_LIBRARY} ${KAPPATAU_MUMPS_EXTRA_LIBRARIES} OpenMP::OpenMP_C)
  target_include_directories(kappatau_mumps SYSTEM PRIVATE ${KAPPATAU_MUMPS_INCLUDE_DIR})
endif()
if(has_petsc)
  message(STATUS "PETSc plug-in: version ${KAPPATAU_PETSC_PC_VERSION}")
  kappatau_add_rank_plugin(petsc PkgConfig::KAPPATAU_PETSC_PC)
  # PETSc's macros put __FILE__ in the binary, which must not name the folder that it was built in.
  target_compile_options(kappatau_petsc PRIVATE
    $<$<C_COMPILER_ID:GNU,Clang>:-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=>)
endif()
