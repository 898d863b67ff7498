cmake_minimum_required(VERSION 3.16)
project(bakery LANGUAGES C)

find_package(kappatau 0.1 REQUIRED)
add_executable(bakery bakery.c)
target_link_libraries(bakery PRIVATE kappatau::shared)

add_executable(bakery_static bakery.c)
target_link_libraries(bakery_static PRIVATE kappatau::static)

find_package(kappatau 1000 QUIET)
if(kappatau_FOUND)
  message(FATAL_ERROR "a version that does not exist was found")
endif()
