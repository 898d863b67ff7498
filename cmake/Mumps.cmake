# The MUMPS plug-in and the command's twin that starts MPI, wherever both libraries are installed.

set(KAPPATAU_MUMPS_EXTRA_LIBRARIES "" CACHE STRING "What a static libdmumps needs, such as ScaLAPACK")
find_path(KAPPATAU_MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS)
find_library(KAPPATAU_MUMPS_LIBRARY dmumps)
set(MPI_C_FOUND OFF)
if(EXISTS "${KAPPATAU_MUMPS_INCLUDE_DIR}/dmumps_c.h" AND EXISTS "${KAPPATAU_MUMPS_LIBRARY}")
  find_package(MPI 3.0 QUIET COMPONENTS C)
endif()
# CMake runs again when the system's MUMPS comes or goes.
file(GLOB watched CONFIGURE_DEPENDS /usr/include/dmumps_c.h)
if(NOT MPI_C_FOUND)
  message(STATUS "No MUMPS plug-in: it needs the parallel MUMPS, and MPI 3")
  return()
endif()
message(STATUS "MUMPS plug-in: ${KAPPATAU_MUMPS_LIBRARY}")

file(GLOB mumps_sources CONFIGURE_DEPENDS src/mumps/*.c)
add_library(kappatau_mumps MODULE ${mumps_sources} src/base/context.c src/base/memory.c)
target_include_directories(kappatau_mumps PRIVATE include src ${PROJECT_BINARY_DIR}/generated)
target_include_directories(kappatau_mumps SYSTEM PRIVATE ${KAPPATAU_MUMPS_INCLUDE_DIR})
target_link_libraries(kappatau_mumps PRIVATE
  ${KAPPATAU_MUMPS_LIBRARY} ${KAPPATAU_MUMPS_EXTRA_LIBRARIES} MPI::MPI_C OpenMP::OpenMP_C m)
target_link_options(kappatau_mumps PRIVATE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/plugin.map
  $<$<NOT:$<BOOL:${KAPPATAU_SANITIZE}>>:LINKER:--no-undefined>)
set_target_properties(kappatau_mumps PROPERTIES C_VISIBILITY_PRESET hidden)
kappatau_strict(kappatau_mumps)

add_executable(kappatau_mpi src/cli/mpi/main.c)
target_link_libraries(kappatau_mpi PRIVATE kappatau_commands MPI::MPI_C)
set_target_properties(kappatau_mpi PROPERTIES OUTPUT_NAME kappatau-mpi)
kappatau_strict(kappatau_mpi)

add_dependencies(kappatau kappatau_mpi)
foreach(user kappatau_static kappatau_shared)
  add_dependencies(${user} kappatau_mumps)
endforeach()
