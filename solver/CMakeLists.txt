file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(machgate_solver STATIC ${sources})
add_library(machgate::solver ALIAS machgate_solver)
machgate_source(machgate_solver)
machgate_use_openmp(machgate_solver)
target_compile_definitions(machgate_solver PRIVATE ${MACHGATE_SOLVER_DEFINITIONS}) # see ci/cmake/Mutants.cmake
set_target_properties(machgate_solver PROPERTIES EXPORT_NAME solver POSITION_INDEPENDENT_CODE ON)
target_include_directories(machgate_solver PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(machgate_solver PRIVATE machgate::cholmod machgate::fftw m)

# The same source with gcov's counters, for ci/coverage. Each of its lines is judged, so none may be optimised away or
# miscounted by threads that race.
add_library(machgate_counted_solver OBJECT EXCLUDE_FROM_ALL ${sources})
machgate_source(machgate_counted_solver)
machgate_use_openmp(machgate_counted_solver)
target_compile_options(machgate_counted_solver PRIVATE --coverage -O0 -fprofile-update=atomic)
target_link_options(machgate_counted_solver PUBLIC --coverage)
target_link_libraries(machgate_counted_solver PRIVATE machgate::solver machgate::cholmod machgate::fftw)

if(MACHGATE_TESTS AND TARGET machgate::criterion)
  machgate_find_library(suitesparse SuiteSparse_config.h suitesparseconfig libsuitesparse-dev)
  file(GLOB tests CONFIGURE_DEPENDS tests/*.c)
  machgate_unit_tests(solver SOURCES ${tests}
    LIBRARIES machgate::solver machgate::cholmod machgate::fftw machgate::suitesparse)
  foreach(spied IN ITEMS malloc calloc aligned_alloc fftw_plan_r2r fftw_plan_dft_r2c fftw_plan_dft_c2r
                         cholmod_analyze cholmod_triplet_to_sparse mg_spectral_solve mg_cholesky_solve
                         mg_newton_correction mg_gmres_solve)
    target_link_options(test_solver PRIVATE LINKER:--wrap=${spied}) # see tests/spies.h
  endforeach()
endif()
