# The GPUs that the CUDA plug-in has code for. kt_architectures.h tells its probe.

set(kappatau_default_architectures 75 80 90)
if(CUDAToolkit_VERSION VERSION_LESS 13)
  list(PREPEND kappatau_default_architectures 70)
endif()
if(CUDAToolkit_VERSION VERSION_GREATER_EQUAL 12.8)
  list(APPEND kappatau_default_architectures 100 120)
endif()
list(GET kappatau_default_architectures 0 kappatau_oldest_architecture)

# Takes a list in the form of CMAKE_CUDA_ARCHITECTURES. Words such as `native` give no numbers.
function(kappatau_note_architectures)
  set(machine_code "")
  set(ptx "")
  set(names "")
  foreach(entry ${ARGN})
    if(NOT entry MATCHES "^([0-9]+)[a-z]?(-real|-virtual)?$")
      list(APPEND names "${entry}")
      continue()
    endif()
    if(NOT "${CMAKE_MATCH_2}" STREQUAL "-virtual")
      string(APPEND machine_code "${CMAKE_MATCH_1}, ")
      list(APPEND names sm_${CMAKE_MATCH_1})
    endif()
    if(NOT "${CMAKE_MATCH_2}" STREQUAL "-real")
      string(APPEND ptx "${CMAKE_MATCH_1}, ")
      list(APPEND names compute_${CMAKE_MATCH_1})
    endif()
  endforeach()
  list(JOIN names ", " names)
  set_property(TARGET kappatau_cuda_host PROPERTY KAPPATAU_ARCHITECTURES
    "#define KT_MACHINE_CODE ${machine_code}\n#define KT_PTX ${ptx}\n#define KT_ARCHITECTURES \"${names}\"\n")
endfunction()

list(TRANSFORM kappatau_default_architectures APPEND -real OUTPUT_VARIABLE real_architectures)
kappatau_note_architectures(${real_architectures} ${kappatau_oldest_architecture}-virtual)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/generated/kt_architectures.h
  CONTENT "$<TARGET_PROPERTY:kappatau_cuda_host,KAPPATAU_ARCHITECTURES>")

function(kappatau_set_architectures plugin)
  if(NOT "${CMAKE_CUDA_ARCHITECTURES}" STREQUAL "${KAPPATAU_NVCC_ARCHITECTURES}")
    kappatau_note_architectures(${CMAKE_CUDA_ARCHITECTURES})
    return()
  endif()
  # One pass of the compiler's front end, then machine code for each family. Any later GPU compiles
  # the PTX as it loads.
  set(ptx compute_${kappatau_oldest_architecture})
  list(JOIN kappatau_default_architectures ",sm_" code)
  set_target_properties(${plugin} PROPERTIES CUDA_ARCHITECTURES OFF)
  target_compile_options(${plugin} PRIVATE -arch=${ptx} -code=${ptx},sm_${code} -Wno-deprecated-gpu-targets)
endfunction()
