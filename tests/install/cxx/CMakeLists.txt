cmake_minimum_required(VERSION 3.16)
project(bakery LANGUAGES CXX)

find_package(kappatau REQUIRED)
find_package(kappatau REQUIRED) # as a second part of a project would
add_library(example OBJECT bakery.cpp)
target_include_directories(example PRIVATE ${kappatau_INCLUDE_DIR})

add_executable(bakery)
target_link_libraries(bakery PRIVATE example kappatau::kappatau)

add_executable(bakery_static)
target_link_libraries(bakery_static PRIVATE example kappatau::static)
