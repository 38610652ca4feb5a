# Finds a C library by its header and its file, and makes it the target machgate::NAME.
# This file is installed too, for the solver library's own dependencies.
function(machgate_find_library name header library package)
  if(TARGET machgate::${name})
    return()
  endif()
  find_path(MACHGATE_${name}_HEADERS ${header} PATH_SUFFIXES suitesparse)
  find_library(MACHGATE_${name}_LIBRARY ${library})
  mark_as_advanced(MACHGATE_${name}_HEADERS MACHGATE_${name}_LIBRARY)
  if(MACHGATE_${name}_HEADERS AND MACHGATE_${name}_LIBRARY)
    add_library(machgate::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(machgate::${name} PROPERTIES
      IMPORTED_LOCATION "${MACHGATE_${name}_LIBRARY}"
      INTERFACE_INCLUDE_DIRECTORIES "${MACHGATE_${name}_HEADERS}")
  else()
    set(MACHGATE_MISSING ${MACHGATE_MISSING} "${library} (on Debian, ${package})" PARENT_SCOPE)
  endif()
endfunction()

# SuiteSparse has a CMake package from version 7 on.
macro(machgate_find_solver_libraries)
  if(NOT TARGET machgate::cholmod)
    find_package(CHOLMOD CONFIG QUIET)
    if(TARGET SuiteSparse::CHOLMOD)
      add_library(machgate::cholmod INTERFACE IMPORTED)
      set_target_properties(machgate::cholmod PROPERTIES INTERFACE_LINK_LIBRARIES SuiteSparse::CHOLMOD)
    endif()
  endif()
  machgate_find_library(cholmod cholmod.h cholmod libsuitesparse-dev)
  machgate_find_library(fftw fftw3.h fftw3 libfftw3-dev)
endmacro()
