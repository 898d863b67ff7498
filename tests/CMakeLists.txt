enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(GTest REQUIRED)
find_package(Threads REQUIRED)
include(GoogleTest)

file(GLOB test_sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(kappatau_tests ${test_sources})
target_include_directories(kappatau_tests PRIVATE .)
target_link_libraries(kappatau_tests PRIVATE
  kappatau_objects GTest::GTest GTest::Main Threads::Threads)
target_compile_options(kappatau_tests PRIVATE -O1) # they compile much faster so
target_compile_definitions(kappatau_tests PRIVATE
  KT_COMMAND="$<TARGET_FILE:kappatau>" KT_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
# allocation_test.cpp counts the library's allocations, and makes them fail.
target_link_options(kappatau_tests PRIVATE -Wl,--wrap=calloc,--wrap=realloc)
add_dependencies(kappatau_tests kappatau)
gtest_discover_tests(kappatau_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

add_executable(bakery ../examples/bakery.c)
target_link_libraries(bakery PRIVATE kappatau::shared)
kappatau_strict(bakery)
add_test(NAME Example.BakeryRunsOnTheSharedLibrary COMMAND bakery)
set_tests_properties(Example.BakeryRunsOnTheSharedLibrary PROPERTIES
  PASS_REGULAR_EXPRESSION "optimal: profit 1010.00.*12.00 trays of bread.*oven by 1 earns 13.00")

add_test(NAME Library.ExportsExactlyThePublicHeader
  COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/exports.sh $<TARGET_FILE:kappatau_shared>
          ${PROJECT_SOURCE_DIR}/include/kappatau.h)

add_test(NAME Formulas.CompileAsDeviceCode
  COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/device_formulas.sh ${PROJECT_SOURCE_DIR})
set_tests_properties(Formulas.CompileAsDeviceCode PROPERTIES SKIP_RETURN_CODE 77)
