# A second emulated plug-in, which runs the PTX that nvcc makes of the kernels, and its tests.

# The real plug-in's options, less those that ask for machine code. PTX is for one architecture.
get_target_property(nvcc_options kappatau_cuda COMPILE_OPTIONS)
list(FILTER nvcc_options EXCLUDE REGEX "^-code=")
if(NOT nvcc_options MATCHES "-arch=")
  list(APPEND nvcc_options -arch=compute_${kappatau_oldest_architecture})
endif()

# Compiles a .cu file to PTX, translates that to C++, and adds it to the target.
function(add_translated_kernels target source)
  get_filename_component(name ${source} NAME_WE)
  add_library(${name}_ptx OBJECT ${source})
  target_link_libraries(${name}_ptx PRIVATE kappatau_cuda_headers)
  target_compile_options(${name}_ptx PRIVATE ${nvcc_options})
  set_target_properties(${name}_ptx PROPERTIES
    CUDA_PTX_COMPILATION ON CUDA_ARCHITECTURES OFF CUDA_STANDARD 17 EXPORT_COMPILE_COMMANDS OFF)
  add_custom_command(OUTPUT ${name}.cpp
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/translate_ptx.py
            ${source} $<TARGET_OBJECTS:${name}_ptx> ${name}.cpp
    DEPENDS ${name}_ptx $<TARGET_OBJECTS:${name}_ptx> translate_ptx.py ptx_instructions.py ptx_parser.py)

  add_library(${name}_translated OBJECT ${name}.cpp)
  target_include_directories(${name}_translated PRIVATE include .)
  target_link_libraries(${name}_translated PRIVATE kappatau_stand_ins)
  # In PTX, integers wrap, and only fma is fused.
  target_compile_options(${name}_translated PRIVATE -O1 -ftree-vectorize -fwrapv -ffp-contract=off)
  set_target_properties(${name}_translated PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_COMPILE_COMMANDS OFF)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${name}_translated>)
endfunction()

# The host code is compiled again, with include/cuda/grid.h.
get_target_property(host_sources kappatau_cuda_host SOURCES)
list(TRANSFORM host_sources PREPEND ${PROJECT_SOURCE_DIR}/ REGEX "^[^/]")
add_library(kappatau_ptx_host OBJECT ${host_sources})
target_include_directories(kappatau_ptx_host PRIVATE include)
target_link_libraries(kappatau_ptx_host PRIVATE kappatau_cuda_headers)
target_compile_definitions(kappatau_ptx_host PRIVATE $<TARGET_PROPERTY:kappatau_cuda_host,COMPILE_DEFINITIONS>)
target_compile_options(kappatau_ptx_host PRIVATE -O0)
set_target_properties(kappatau_ptx_host PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden EXPORT_COMPILE_COMMANDS OFF)

kappatau_add_emulated_plugin(kappatau_cuda_ptx checked_memory.cpp history.cpp plugin.cpp scheduler.cpp)
target_include_directories(kappatau_cuda_ptx BEFORE PRIVATE include)
target_link_libraries(kappatau_cuda_ptx PRIVATE kappatau_ptx_host)
target_compile_options(kappatau_cuda_ptx PRIVATE -fno-semantic-interposition)
set_target_properties(kappatau_cuda_ptx PROPERTIES UNITY_BUILD ON)
foreach(source ${kappatau_kernel_sources})
  add_translated_kernels(kappatau_cuda_ptx ${source})
endforeach()

add_test_program(kappatau_ptx_tests *_test.cpp kappatau_cuda_ptx)
target_include_directories(kappatau_ptx_tests BEFORE PRIVATE ../emulator/include)
target_compile_definitions(kappatau_ptx_tests PRIVATE KT_PTX_PLUGIN="$<TARGET_FILE:kappatau_cuda_ptx>")
add_translated_kernels(kappatau_ptx_tests ${CMAKE_CURRENT_SOURCE_DIR}/specimens.cu)

add_test(NAME Ptx.Translator COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/translate_ptx_test.py)

add_test(NAME Ptx.ServesTheCommand
  COMMAND kappatau solve ${PROJECT_SOURCE_DIR}/examples/bakery.mps --backend cuda --presolve off)
set_tests_properties(Ptx.ServesTheCommand PROPERTIES
  ENVIRONMENT KAPPATAU_CUDA_PLUGIN=$<TARGET_FILE:kappatau_cuda_ptx>)
