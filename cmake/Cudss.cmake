# Looks for cuDSS, and sets KAPPATAU_WITH_CUDSS. It looks afresh each time, so that a build follows
# `pip install` and `pip uninstall`: in CUDSS_ROOT, then where pip puts it, then the usual places.

if(kappatau_is_top_level)
  set(CUDSS_ROOT "$ENV{CUDSS_ROOT}" CACHE PATH "The folder with cuDSS's include/ and lib/")
elseif(NOT CUDSS_ROOT)
  set(CUDSS_ROOT "$ENV{CUDSS_ROOT}")
endif()
set(python python3)
if(SKBUILD AND Python_EXECUTABLE) # which sees the cuDSS that tools/build_backend.py asks for
  set(python ${Python_EXECUTABLE})
endif()
execute_process(OUTPUT_VARIABLE package_folders ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND ${python} -c "import sys; print(*filter(None, sys.path), sep=';')")
list(TRANSFORM package_folders APPEND /nvidia/cu${CUDAToolkit_VERSION_MAJOR})

unset(KAPPATAU_CUDSS_INCLUDE_DIR CACHE)
unset(KAPPATAU_CUDSS_LIBRARY CACHE)
find_path(KAPPATAU_CUDSS_INCLUDE_DIR cudss.h HINTS ${CUDSS_ROOT} ${package_folders} PATH_SUFFIXES include)
find_library(KAPPATAU_CUDSS_LIBRARY NAMES cudss libcudss.so.1 libcudss.so.0 NAMES_PER_DIR
  HINTS ${KAPPATAU_CUDSS_INCLUDE_DIR}/.. PATH_SUFFIXES lib lib64)

file(GLOB earlier_links ${PROJECT_BINARY_DIR}/libcudss*.so.*)
foreach(link ${earlier_links})
  if(IS_SYMLINK ${link})
    file(REMOVE ${link})
  endif()
endforeach()

set(KAPPATAU_WITH_CUDSS OFF)
if(KAPPATAU_CUDSS_INCLUDE_DIR AND KAPPATAU_CUDSS_LIBRARY)
  file(STRINGS ${KAPPATAU_CUDSS_INCLUDE_DIR}/cudss.h lines REGEX "^#define CUDSS_VERSION_M")
  string(REGEX MATCHALL "[0-9]+" cudss_version_parts "${lines}")
  list(JOIN cudss_version_parts "." cudss_version)
  if(cudss_version VERSION_GREATER_EQUAL 0.8)
    set(KAPPATAU_WITH_CUDSS ON)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${KAPPATAU_CUDSS_INCLUDE_DIR}/cudss.h)
  else()
    message(WARNING "cuDSS ${cudss_version} in ${KAPPATAU_CUDSS_INCLUDE_DIR} is not used: it is older than 0.8")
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

# Lets the plug-in's dlopen find cuDSS, and beside it the layer that lets it order on several threads.
# The build folder has links to both. A cuDSS among the sources or in the build folder will not outlast
# them, so it is not named in the plug-in: kappatau_cudss_to_copy asks for copies to be installed.
function(kappatau_lead_to_cudss plugin)
  list(GET cudss_version_parts 0 major)
  get_filename_component(file ${KAPPATAU_CUDSS_LIBRARY} REALPATH)
  get_filename_component(folder ${file} DIRECTORY)
  set(links ${PROJECT_BINARY_DIR}/libcudss.so.${major})
  file(CREATE_LINK ${file} ${links} SYMBOLIC)
  set(layer libcudss_mtlayer_gomp.so.${major})
  if(EXISTS ${folder}/${layer})
    file(CREATE_LINK ${folder}/${layer} ${PROJECT_BINARY_DIR}/${layer} SYMBOLIC)
    list(APPEND links ${PROJECT_BINARY_DIR}/${layer})
  else()
    message(WARNING "cuDSS will order on one thread: there is no ${layer} in ${folder}")
  endif()
  get_filename_component(sources ${PROJECT_SOURCE_DIR} REALPATH)
  get_filename_component(build ${PROJECT_BINARY_DIR} REALPATH)
  string(FIND "${file}" "${sources}/" among_sources)
  string(FIND "${file}" "${build}/" in_build)
  if(SKBUILD AND kappatau_is_top_level AND NOT CUDSS_ROOT) # pip's copy for the build is soon gone
    set(folder "")
  elseif(among_sources EQUAL 0 OR in_build EQUAL 0)
    set(kappatau_cudss_to_copy ${links} PARENT_SCOPE)
    set(folder "")
  endif()
  set_property(TARGET ${plugin} APPEND PROPERTY INSTALL_RPATH "$ORIGIN" ${folder})
endfunction()
