# find_package(machgate) gives machgate_add_cases, the command machgate::machgate, and the library
# machgate::solver. Only a project that links the library needs CHOLMOD and FFTW.
include("${CMAKE_CURRENT_LIST_DIR}/Libraries.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/MachgateCases.cmake")
get_property(machgate_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(machgate_languages MATCHES "(^|;)(C|CXX|Fortran)(;|$)")
  machgate_find_solver_libraries()
endif()
include("${CMAKE_CURRENT_LIST_DIR}/machgateTargets.cmake")
