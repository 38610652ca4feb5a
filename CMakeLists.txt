cmake_minimum_required(VERSION 3.21)
project(machgate VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Verification and regression harness for flow solvers")

option(MACHGATE_TESTS "Register the suites with CTest, and build the unit tests if Criterion is found"
       ${PROJECT_IS_TOP_LEVEL})
option(MACHGATE_FULL "Let a plain ctest run suites/paper and suites/examples too" OFF)
option(MACHGATE_STRICT "Treat the source's warnings as errors, and require Criterion" OFF)
option(MACHGATE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MACHGATE_COVERAGE "Build with gcov counters" OFF)
option(MACHGATE_FUZZ "Build the libFuzzer targets; needs clang" OFF)
option(MACHGATE_HDF5 "Read HDF5 files, if libhdf5 is found" ON)
option(MACHGATE_NETCDF "Read netCDF files, if libnetcdf is found" ON)
option(MACHGATE_INSTALL "Add the rules to install and to package" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(ci/cmake/Dependencies.cmake)
include(ci/cmake/Building.cmake)
include(ci/cmake/MachgateCases.cmake)

if(MACHGATE_TESTS)
  enable_testing()
  include(ci/cmake/Testing.cmake)
endif()

add_subdirectory(solver)
add_subdirectory(references)
add_subdirectory(harness/base)
add_subdirectory(reports)
add_subdirectory(harness)

# Each configuration has its own command, with the bundled suites beside it.
get_property(several_configurations GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
if(several_configurations)
  set_target_properties(machgate PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/$<CONFIG>")
  foreach(configuration IN LISTS CMAKE_CONFIGURATION_TYPES)
    file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/${configuration}")
    file(CREATE_LINK ../share "${PROJECT_BINARY_DIR}/${configuration}/share" SYMBOLIC)
  endforeach()
endif()

if(MACHGATE_TESTS)
  add_subdirectory(suites)
  add_subdirectory(ci)
endif()
if(MACHGATE_INSTALL)
  include(ci/cmake/Packaging.cmake)
endif()
