cmake_minimum_required(VERSION 3.16)
project(bakery LANGUAGES Fortran)

find_package(kappatau REQUIRED)
add_executable(bakery bakery.f90)
target_link_libraries(bakery PRIVATE kappatau::fortran)

add_executable(bakery_static bakery.f90)
target_link_libraries(bakery_static PRIVATE kappatau::fortran_static)

add_executable(module_test module_test.f90)
target_link_libraries(module_test PRIVATE kappatau::fortran)

add_executable(release_test release_test.f90)
target_link_libraries(release_test PRIVATE kappatau::fortran)

find_package(MPI QUIET COMPONENTS Fortran)
if(MPI_Fortran_FOUND)
  add_executable(blocks blocks.f90)
  target_link_libraries(blocks PRIVATE kappatau::fortran MPI::MPI_Fortran)
endif()
