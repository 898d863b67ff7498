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
kappatau_find(BZ2 bzlib.h bz2 "bzip2")
kappatau_find(LZMA lzma.h lzma "xz's liblzma")
kappatau_find(ZSTD zstd.h zstd "zstd")

add_library(kappatau_dependencies INTERFACE IMPORTED GLOBAL)
target_include_directories(kappatau_dependencies INTERFACE
  ${AMD_INCLUDE_DIR} ${METIS_INCLUDE_DIR} ${BZ2_INCLUDE_DIR} ${LZMA_INCLUDE_DIR} ${ZSTD_INCLUDE_DIR})
target_link_libraries(kappatau_dependencies INTERFACE
  OpenMP::OpenMP_C ${AMD_LIBRARY} ${METIS_LIBRARY}
  ZLIB::ZLIB ${BZ2_LIBRARY} ${LZMA_LIBRARY} ${ZSTD_LIBRARY} ${CMAKE_DL_LIBS} m)
