# Finds what the library links, as the imported target kappatau_dependencies.

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)

# Sets <name>_INCLUDE_DIR and <name>_LIBRARY. Under a parent project, which may have its own use for
# those names, the cache holds them as KAPPATAU_<name>_INCLUDE_DIR and KAPPATAU_<name>_LIBRARY.
function(kappatau_find name header library description)
  set(entry ${name})
  if(NOT kappatau_is_top_level)
    set(entry KAPPATAU_${name})
  endif()
  find_path(${entry}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse)
  find_library(${entry}_LIBRARY ${library})
  if(NOT ${entry}_INCLUDE_DIR OR NOT ${entry}_LIBRARY)
    message(FATAL_ERROR "${description} is missing: need ${header} and lib${library}. "
      "Install it, or add its prefix to CMAKE_PREFIX_PATH.")
  endif()
  set(${name}_INCLUDE_DIR ${${entry}_INCLUDE_DIR} PARENT_SCOPE)
  set(${name}_LIBRARY ${${entry}_LIBRARY} PARENT_SCOPE)
endfunction()
kappatau_find(AMD amd.h amd "SuiteSparse AMD")
kappatau_find(METIS metis.h metis "METIS 5")
kappatau_find(BZ2 bzlib.h bz2 "bzip2")
kappatau_find(LZMA lzma.h lzma "xz's liblzma")
kappatau_find(ZSTD zstd.h zstd "zstd")

add_library(kappatau_dependencies INTERFACE IMPORTED GLOBAL)
target_include_directories(kappatau_dependencies INTERFACE
  ${AMD_INCLUDE_DIR} ${METIS_INCLUDE_DIR} ${BZ2_INCLUDE_DIR} ${LZMA_INCLUDE_DIR} ${ZSTD_INCLUDE_DIR})
set(kappatau_found_libraries
  ${AMD_LIBRARY} ${METIS_LIBRARY} ${BZ2_LIBRARY} ${LZMA_LIBRARY} ${ZSTD_LIBRARY} ${CMAKE_DL_LIBS} m)
target_link_libraries(kappatau_dependencies INTERFACE OpenMP::OpenMP_C ZLIB::ZLIB ${kappatau_found_libraries})

# The same, as files and plain names, for those who link the installed static library.
set(kappatau_link_items ${OpenMP_C_LIBRARIES} ${ZLIB_LIBRARIES} ${kappatau_found_libraries})
list(FILTER kappatau_link_items EXCLUDE REGEX "^(optimized|debug)$")
