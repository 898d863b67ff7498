# What `cmake --install` puts where. Installed files find each other by relative paths, so the tree
# can be moved. docs/install.md lists the components.

set(kappatau_installs_static ON)
if(SKBUILD AND kappatau_is_top_level)
  set(kappatau_installs_static OFF) # a wheel's user lacks the libraries that a static link names
  set(CMAKE_INSTALL_LIBDIR lib)
  set_property(SOURCE src/device/loader.c APPEND PROPERTY COMPILE_DEFINITIONS KT_IN_WHEEL)
endif()
include(GNUInstallDirs)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

# Puts a target, if it exists, in the component `runtime`. It also joins a component `deb_<package>`,
# which only CPack asks for, since the plug-ins need packages of their own.
function(kappatau_install_binary target package)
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
  install(TARGETS ${target} ${ARGN} DESTINATION ${folder} COMPONENT runtime)
  install(TARGETS ${target} DESTINATION ${folder} COMPONENT deb_${package} EXCLUDE_FROM_ALL)
endfunction()

kappatau_install_binary(kappatau core)
kappatau_install_binary(kappatau_shared core EXPORT kappatau)
kappatau_install_binary(kappatau_cuda cuda)
kappatau_install_binary(kappatau_mumps mumps)
kappatau_install_binary(kappatau_petsc petsc)
if(TARGET kappatau_mumps)
  kappatau_install_binary(kappatau_mpi mumps)
else()
  kappatau_install_binary(kappatau_mpi petsc)
endif()
foreach(link ${kappatau_cudss_to_copy})
  get_filename_component(name ${link} NAME)
  get_filename_component(file ${link} REALPATH)
  install(FILES ${file} RENAME ${name} DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT cudss)
endforeach()

if(kappatau_installs_static)
  install(TARGETS kappatau_static EXPORT kappatau DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT development)
else()
  set(kappatau_link_items "")
endif()
install(FILES include/kappatau.h bindings/fortran/kappatau.f90 bindings/fortran/kappatau_c.inc
  DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} COMPONENT development)
include(${CMAKE_CURRENT_LIST_DIR}/Export.cmake)

set(data ${CMAKE_INSTALL_DATADIR})
set(manual ${CMAKE_INSTALL_DATAROOTDIR}/doc/kappatau)
if(kappatau_is_top_level) # else this one is named after the parent project
  set(manual ${CMAKE_INSTALL_DOCDIR})
endif()
install(FILES LICENSE README.md DESTINATION ${manual} COMPONENT manual)
install(DIRECTORY docs examples DESTINATION ${manual} COMPONENT manual PATTERN __pycache__ EXCLUDE)
install(FILES share/kappatau.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT manual)
install(FILES share/kappatau.bash RENAME kappatau DESTINATION ${data}/bash-completion/completions COMPONENT manual)
install(FILES share/kappatau.fish DESTINATION ${data}/fish/vendor_completions.d COMPONENT manual)
install(FILES share/kappatau.zsh RENAME _kappatau DESTINATION ${data}/zsh/site-functions COMPONENT manual)
# Under /usr, Debian's zsh looks only here.
install(FILES share/kappatau.zsh RENAME _kappatau DESTINATION ${data}/zsh/vendor-completions
  COMPONENT deb_core EXCLUDE_FROM_ALL)
