# A project that holds kappatau's sources, and fails to configure if they disturb it.
cmake_minimum_required(VERSION 3.16)
project(parent LANGUAGES C Fortran)
include(snapshot.cmake)

# Names that kappatau must neither read nor change.
set(METIS_LIBRARY not-a-library CACHE FILEPATH "")
set(AMD_INCLUDE_DIR not-a-folder)
set(version not-a-version)

take_snapshot(before)
add_subdirectory(kappatau)
add_executable(bakery bakery.c)
target_link_libraries(bakery PRIVATE kappatau::static)
take_snapshot(after)
require_no_change(before after)

get_directory_property(targets DIRECTORY kappatau BUILDSYSTEM_TARGETS)
list(FILTER targets EXCLUDE REGEX "^kappatau")
if(targets)
  message(FATAL_ERROR "these targets lack the prefix: ${targets}")
endif()

add_executable(bakery_fortran bakery.f90)
target_link_libraries(bakery_fortran PRIVATE kappatau::fortran)
install(TARGETS bakery)
