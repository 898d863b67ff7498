# Serves the build tree and find_package alike. A .mod file suits only the compiler that wrote it, so
# the module is compiled in the user's project, and only if one of its targets links it.

function(kappatau_add_fortran_module name library source)
  set(target kappatau_${name})
  set(modules ${CMAKE_CURRENT_BINARY_DIR}/${target}_modules)
  add_library(${target} STATIC EXCLUDE_FROM_ALL ${source})
  add_library(kappatau::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES
    Fortran_MODULE_DIRECTORY ${modules} POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} INTERFACE ${modules})
  target_link_libraries(${target} PUBLIC ${library})
endfunction()

function(kappatau_offer_fortran source)
  if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET kappatau_fortran)
    kappatau_add_fortran_module(fortran kappatau::shared ${source})
    if(TARGET kappatau::static)
      kappatau_add_fortran_module(fortran_static kappatau::static ${source})
    endif()
  endif()
endfunction()
