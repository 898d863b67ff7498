cmake_minimum_required(VERSION 3.16)
project(bakery LANGUAGES C Fortran)

find_package(kappatau 0.1 REQUIRED)
add_executable(bakery bakery.c)
target_link_libraries(bakery PRIVATE kappatau::shared)

add_executable(bakery_fortran bakery.f90)
target_link_libraries(bakery_fortran PRIVATE kappatau::fortran)
