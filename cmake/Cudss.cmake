# Looks for cuDSS, and sets KAPPATAU_WITH_CUDSS. It looks afresh each time, so that a build follows
# `pip install` and `pip uninstall`: in CUDSS_ROOT, then where pip puts it, then the usual places.

set(CUDSS_ROOT "$ENV{CUDSS_ROOT}" CACHE PATH "The folder with cuDSS's include/ and lib/")
execute_process(OUTPUT_VARIABLE package_folders ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND python3 -c "import sys; print(*filter(None, sys.path), sep=';')")
list(TRANSFORM package_folders APPEND /nvidia/cu${CUDAToolkit_VERSION_MAJOR})

unset(CUDSS_INCLUDE_DIR CACHE)
unset(CUDSS_LIBRARY CACHE)
find_path(CUDSS_INCLUDE_DIR cudss.h HINTS ${CUDSS_ROOT} ${package_folders} PATH_SUFFIXES include)
find_library(CUDSS_LIBRARY NAMES cudss libcudss.so.1 libcudss.so.0 NAMES_PER_DIR
  HINTS ${CUDSS_INCLUDE_DIR}/.. PATH_SUFFIXES lib lib64)

set(KAPPATAU_WITH_CUDSS OFF)
if(CUDSS_INCLUDE_DIR AND CUDSS_LIBRARY)
  file(STRINGS ${CUDSS_INCLUDE_DIR}/cudss.h lines REGEX "^#define CUDSS_VERSION_M")
  string(REGEX MATCHALL "[0-9]+" parts "${lines}")
  list(JOIN parts "." cudss_version)
  if(cudss_version VERSION_GREATER_EQUAL 0.8)
    set(KAPPATAU_WITH_CUDSS ON)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${CUDSS_INCLUDE_DIR}/cudss.h)
  else()
    message(WARNING "cuDSS ${cudss_version} in ${CUDSS_INCLUDE_DIR} is not used: it is older than 0.8")
  endif()
else()
  if(CUDSS_ROOT)
    message(WARNING "There is no cuDSS in CUDSS_ROOT, ${CUDSS_ROOT}")
  endif()
  # Nothing is there yet. CMake runs again when something is.
  list(TRANSFORM package_folders APPEND /include/cudss.h)
  file(GLOB awaited CONFIGURE_DEPENDS ${package_folders})
endif()
message(STATUS "cuDSS in the CUDA plug-in: ${KAPPATAU_WITH_CUDSS}")
