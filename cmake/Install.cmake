# What `cmake --install` puts where. Installed files find each other by relative paths, so the tree
# can be moved. The component `runtime` holds the commands, the shared library and the plug-ins.

if(SKBUILD AND kappatau_is_top_level)
  set(CMAKE_INSTALL_LIBDIR lib)
endif()
include(GNUInstallDirs)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

function(kappatau_install_binary target)
  if(NOT TARGET ${target})
    return()
  endif()
  get_target_property(type ${target} TYPE)
  set(folder ${CMAKE_INSTALL_LIBDIR})
  if(type STREQUAL "EXECUTABLE")
    set(folder ${CMAKE_INSTALL_BINDIR})
    # This is how its dlopen finds the plug-ins.
    set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  endif()
  # To make room for a later RPATH, CMake would add empty entries, which name the working folder.
  set_target_properties(${target} PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${target} DESTINATION ${folder} COMPONENT runtime)
endfunction()

kappatau_install_binary(kappatau)
kappatau_install_binary(kappatau_shared)
kappatau_install_binary(kappatau_cuda)
kappatau_install_binary(kappatau_mumps)
kappatau_install_binary(kappatau_mpi)
