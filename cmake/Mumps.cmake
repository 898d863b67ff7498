# The MUMPS plug-in and the command's twin that starts MPI, wherever both libraries are installed.
# They are looked for afresh each time, so that a build follows what is installed.

set(MUMPS_ROOT "$ENV{MUMPS_ROOT}" CACHE PATH "The folder with MUMPS's include/ and lib/")
set(MUMPS_EXTRA_LIBRARIES "" CACHE STRING "What a static libdmumps needs, such as ScaLAPACK")
find_path(MUMPS_INCLUDE_DIR dmumps_c.h HINTS ${MUMPS_ROOT} PATH_SUFFIXES include include/MUMPS MUMPS)
find_library(MUMPS_LIBRARY dmumps HINTS ${MUMPS_ROOT} PATH_SUFFIXES lib lib64)
if(MUMPS_INCLUDE_DIR AND MUMPS_LIBRARY)
  find_package(MPI 3.0 QUIET COMPONENTS C)
endif()
if(NOT (MUMPS_INCLUDE_DIR AND MUMPS_LIBRARY AND MPI_C_FOUND))
  message(STATUS "No MUMPS plug-in: it needs the parallel MUMPS, and MPI 3")
  return()
endif()
message(STATUS "MUMPS plug-in: ${MUMPS_LIBRARY}")

file(GLOB mumps_sources CONFIGURE_DEPENDS src/mumps/*.c)
add_library(kappatau_mumps MODULE ${mumps_sources} src/base/context.c src/base/memory.c)
target_include_directories(kappatau_mumps PRIVATE include src ${PROJECT_BINARY_DIR}/generated)
target_include_directories(kappatau_mumps SYSTEM PRIVATE ${MUMPS_INCLUDE_DIR})
target_link_libraries(kappatau_mumps PRIVATE
  ${MUMPS_LIBRARY} ${MUMPS_EXTRA_LIBRARIES} MPI::MPI_C OpenMP::OpenMP_C m)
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
