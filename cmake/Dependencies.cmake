# Finds what the library links, as the imported target kappatau_dependencies.

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)

function(kappatau_find name header library description)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse)
  find_library(${name}_LIBRARY ${library})
  if(NOT ${name}_INCLUDE_DIR OR NOT ${name}_LIBRARY)
    message(FATAL_ERROR "${description} is missing: need ${header} and lib${library}. "
      "Install it, or add its prefix to CMAKE_PREFIX_PATH.")
  endif()
endfunction()
kappatau_find(AMD amd.h amd "SuiteSparse AMD")
kappatau_find(METIS metis.h metis "METIS 5")

add_library(kappatau_dependencies INTERFACE IMPORTED GLOBAL)
target_include_directories(kappatau_dependencies INTERFACE ${AMD_INCLUDE_DIR} ${METIS_INCLUDE_DIR})
target_link_libraries(kappatau_dependencies INTERFACE
  OpenMP::OpenMP_C ZLIB::ZLIB ${AMD_LIBRARY} ${METIS_LIBRARY} ${CMAKE_DL_LIBS} m)
