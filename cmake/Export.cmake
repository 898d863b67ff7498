# Installs the files by which find_package and pkg-config find the library.

# What the static library needs, by name, and the folders in which a linker would not look by itself.
set(static_names "")
set(static_folders "")
foreach(item ${kappatau_link_items})
  get_filename_component(folder ${item} DIRECTORY)
  get_filename_component(name ${item} NAME)
  string(REGEX REPLACE "^lib(.*)[.](a|so)[.0-9]*$" "\\1" name ${name})
  list(APPEND static_names ${name})
  if(folder AND NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    list(APPEND static_folders ${folder})
  endif()
endforeach()
list(REMOVE_DUPLICATES static_folders)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kappatau)
set(staged ${PROJECT_BINARY_DIR}/to_install)
configure_file(${CMAKE_CURRENT_LIST_DIR}/kappatauConfig.cmake.in ${staged}/kappatauConfig.cmake @ONLY)
write_basic_package_version_file(${staged}/kappatauConfigVersion.cmake COMPATIBILITY SameMajorVersion)
foreach(library kappatau_static kappatau_shared)
  target_include_directories(${library} INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
install(EXPORT kappatau NAMESPACE kappatau:: FILE kappatauTargets.cmake
  DESTINATION ${package_folder} COMPONENT development)
install(FILES ${staged}/kappatauConfig.cmake ${staged}/kappatauConfigVersion.cmake
  ${CMAKE_CURRENT_LIST_DIR}/Fortran.cmake DESTINATION ${package_folder} COMPONENT development)

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH lib_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_PREFIX}/)
list(TRANSFORM static_folders PREPEND -L OUTPUT_VARIABLE folder_flags)
list(TRANSFORM static_names PREPEND -l OUTPUT_VARIABLE name_flags)
string(JOIN " " static_flags ${folder_flags} ${name_flags})
configure_file(${CMAKE_CURRENT_LIST_DIR}/kappatau.pc.in ${staged}/kappatau.pc @ONLY)
install(FILES ${staged}/kappatau.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT development)
