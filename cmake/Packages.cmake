# `cpack` makes a tarball of everything, and where dpkg is at hand, Debian packages: kappatau, and
# one for each plug-in, so that the first depends on neither CUDA nor MPI.

set(CPACK_GENERATOR TGZ)
find_program(KAPPATAU_DPKG_SHLIBDEPS dpkg-shlibdeps)
if(KAPPATAU_DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_PACKAGE_VERSION ${PROJECT_VERSION})
set(CPACK_PACKAGE_FILE_NAME kappatau-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_CONTACT "The kappatau contributors")
set(CPACK_PACKAGE_VENDOR "${CPACK_PACKAGE_CONTACT}")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "^${PROJECT_SOURCE_DIR}/(build[^/]*|[.]git|[.][a-z_]*cache)/" /__pycache__/)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/PackageContents.cmake)

# cuDSS is NVIDIA's to distribute, so its component is in no package.
set(CPACK_COMPONENTS_ALL runtime development manual)
set(CPACK_ARCHIVE_COMPONENT_INSTALL ON)

set(CPACK_KAPPATAU_DEB_COMPONENTS deb_core development manual)
foreach(component DEB_CORE DEVELOPMENT MANUAL)
  set(CPACK_COMPONENT_${component}_GROUP core)
endforeach()
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_CORE_PACKAGE_NAME kappatau)
set(CPACK_DEBIAN_CORE_DESCRIPTION "The command, the libraries, the C header, the Fortran module and the manual.")
# The -dev packages are for a static link.
set(CPACK_DEBIAN_CORE_PACKAGE_SUGGESTS
  "kappatau-cuda, kappatau-mumps, kappatau-petsc, libsuitesparse-dev, libmetis-dev, zlib1g-dev, libbz2-dev, liblzma-dev, libzstd-dev")

macro(kappatau_package_plugin name description)
  if(TARGET kappatau_${name})
    string(TOUPPER deb_${name} component)
    list(APPEND CPACK_KAPPATAU_DEB_COMPONENTS deb_${name})
    set(CPACK_DEBIAN_${component}_PACKAGE_NAME kappatau-${name})
    set(CPACK_DEBIAN_${component}_PACKAGE_DEPENDS "kappatau (= ${PROJECT_VERSION})")
    set(CPACK_DEBIAN_${component}_DESCRIPTION "${description}")
  endif()
endmacro()
kappatau_package_plugin(cuda "The plug-in for NVIDIA GPUs. It needs the libraries of CUDA ${CUDAToolkit_VERSION_MAJOR}.")
kappatau_package_plugin(mumps "The plug-in that spreads the factor over MPI ranks, by MUMPS.")
set(CPACK_DEBIAN_DEB_MUMPS_PACKAGE_RECOMMENDS mpi-default-bin)
kappatau_package_plugin(petsc "The plug-in that spreads the model over MPI ranks, by PETSc.")
set(CPACK_DEBIAN_DEB_PETSC_PACKAGE_RECOMMENDS mpi-default-bin)
if(TARGET kappatau_mumps) # whose package has kappatau-mpi
  string(APPEND CPACK_DEBIAN_DEB_PETSC_PACKAGE_DEPENDS ", kappatau-mumps (= ${PROJECT_VERSION})")
endif()

include(CPack)
