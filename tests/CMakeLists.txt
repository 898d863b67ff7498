enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(GTest REQUIRED)
find_package(Threads REQUIRED)
include(GoogleTest)

# Reading GoogleTest's headers takes most of the compiler's time, and of clang-tidy's, so several
# files are built as one. clang-tidy looks for its settings beside the joined file.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 10)
configure_file(.clang-tidy .clang-tidy COPYONLY)

# A plug-in that is not built has an empty path, and its tests skip.
function(path_of target variable)
  if(TARGET ${target})
    set(${variable} "$<TARGET_FILE:${target}>" PARENT_SCOPE)
  endif()
endfunction()
path_of(kappatau_cuda cuda_plugin)
path_of(kappatau_cuda_emulated emulated_plugin)

add_library(stale_plugin MODULE stale_plugin.c)
target_include_directories(stale_plugin PRIVATE ../include ../src ../kernels)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
set_target_properties(test_support PROPERTIES UNITY_BUILD ON)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC GTest::GTest GTest::Main Threads::Threads)
target_include_directories(test_support PUBLIC $<TARGET_PROPERTY:kappatau_objects,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_options(test_support PUBLIC -O$<NOT:$<BOOL:${KAPPATAU_SANITIZE}>>) # they compile much faster so
target_compile_definitions(test_support PUBLIC
  KT_COMMAND="$<TARGET_FILE:kappatau>" KT_EXAMPLES="${PROJECT_SOURCE_DIR}/examples"
  KT_CUDA_PLUGIN="${cuda_plugin}" KT_EMULATED_PLUGIN="${emulated_plugin}"
  KT_STALE_PLUGIN="$<TARGET_FILE:stale_plugin>" KT_SHARED_LIBRARY="$<TARGET_FILE:kappatau_shared>")

# A locale with a decimal comma, made here since few machines have one installed.
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
if(NOT EXISTS ${locales}/de_DE.UTF-8)
  file(MAKE_DIRECTORY ${locales})
  execute_process(COMMAND localedef -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8 OUTPUT_QUIET ERROR_QUIET)
endif()
target_compile_definitions(test_support PUBLIC KT_LOCALES="${locales}")

function(add_test_program name pattern)
  file(GLOB sources CONFIGURE_DEPENDS ${pattern})
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
  target_link_libraries(${name} PRIVATE test_support kappatau_objects ${ARGN})
  gtest_discover_tests(${name} NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
endfunction()

# allocation_test.cpp counts the library's allocations, and makes them fail.
add_test_program(kappatau_tests *_test.cpp -Wl,--wrap=calloc,--wrap=realloc)
add_dependencies(kappatau_tests kappatau kappatau_shared stale_plugin)

function(add_example name source output)
  add_executable(${name} ../examples/${source})
  target_link_libraries(${name} PRIVATE kappatau::shared ${ARGN})
  kappatau_strict(${name})
  add_test(NAME Example.${name} COMMAND ${name})
  set_tests_properties(Example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${output}")
endfunction()

add_example(bakery bakery.c "optimal: profit 1010.00.*12.00 trays of bread.*oven by 1 earns 13.00")
add_example(matrix_game matrix_game.c "worth 0.000.never play rock: it loses 0.333.*paper with probability 0.333.*well with probability 0.333")

# Only for the linters: bench/bandwidth.py builds the first, and tests/install the second.
add_library(triad OBJECT EXCLUDE_FROM_ALL ../bench/triad.c)
target_link_libraries(triad PRIVATE kappatau_dependencies)
add_library(bakery_cpp OBJECT EXCLUDE_FROM_ALL ../examples/bakery.cpp)
target_link_libraries(bakery_cpp PRIVATE kappatau::shared)

set(plan "profit 1010.00.bake 12.00, 6.00 and 10.00 trays")

if(TARGET kappatau_cuda)
  add_example(device_arrays device_arrays.c "optimal on cuda: ${plan}" CUDA::cudart_static)
  set_tests_properties(Example.device_arrays PROPERTIES SKIP_REGULAR_EXPRESSION "needs a GPU")
  # It must load where there is no driver and no cuDSS, and find the toolkit by itself.
  add_test(NAME Plugin.LinksOnlyTheToolkit COMMAND ${CMAKE_READELF} -d ${cuda_plugin})
  set_tests_properties(Plugin.LinksOnlyTheToolkit PROPERTIES
    PASS_REGULAR_EXPRESSION "PATH[^\n]*${CUDAToolkit_LIBRARY_DIR}"
    FAIL_REGULAR_EXPRESSION "NEEDED[^\n]*lib(cuda|cudss)[.]")
endif()

# A program of its own, since the stand-ins that it links would displace the real libraries.
if(TARGET kappatau_cuda_emulated)
  add_test_program(kappatau_emulated_tests emulated/*_test.cpp kappatau_cuda_emulated)
  target_compile_definitions(kappatau_emulated_tests PRIVATE KT_CUDSS_LIBRARY="${KAPPATAU_CUDSS_LIBRARY}")
  target_include_directories(kappatau_emulated_tests BEFORE PRIVATE emulator/include)
  add_dependencies(kappatau_tests kappatau_cuda_emulated)
  add_example(device_arrays_emulated device_arrays.c "optimal on cuda-emulated: ${plan}" kappatau_cuda_emulated)
  set_tests_properties(Example.device_arrays_emulated PROPERTIES
    ENVIRONMENT KAPPATAU_CUDA_PLUGIN=${emulated_plugin})
endif()

if(TARGET kappatau_mumps)
  add_subdirectory(ranks)
endif()

add_subdirectory(release)

add_test(NAME Library.ExportsExactlyThePublicHeader
  COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/exports.sh $<TARGET_FILE:kappatau_shared>
          ${PROJECT_SOURCE_DIR}/include/kappatau.h)

add_test(NAME Method.NamesNoBackEnd
  COMMAND grep -rEi "cuda|cu(solver|dss|sparse|blas)|gpu|device[^/]|plug-?in|# *if(def)? " ${PROJECT_SOURCE_DIR}/src/ipm)
set_tests_properties(Method.NamesNoBackEnd PROPERTIES PASS_REGULAR_EXPRESSION "^$")

find_package(Python3 3.10 COMPONENTS Interpreter QUIET)
if(Python3_FOUND AND TARGET kappatau_cuda)
  add_subdirectory(ptx)
endif()
if(Python3_FOUND)
  add_test(NAME Bench.Scripts
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/bench_scripts_test.py $<TARGET_FILE:kappatau>)
  if(KAPPATAU_SANITIZE)
    set_tests_properties(Bench.Scripts PROPERTIES ENVIRONMENT SANITIZED=1)
  endif()
  add_test(NAME Manual.GeneratedFilesAreFresh
    COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/tools/generate_files.py --check $<TARGET_FILE:kappatau>)
  add_test(NAME Manual.AgreesWithTheProduct
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/manual/manual_test.py)
  set_tests_properties(Manual.AgreesWithTheProduct PROPERTIES
    ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/tools)
else()
  add_test(NAME Bench.Scripts COMMAND echo "needs Python 3.10")
  set_tests_properties(Bench.Scripts PROPERTIES SKIP_REGULAR_EXPRESSION "needs Python")
endif()
