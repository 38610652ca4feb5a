machgate_find_library(criterion criterion/criterion.h criterion libcriterion-dev)

# A label with a typing mistake must not pass for a green run.
set(CMAKE_CTEST_ARGUMENTS --no-tests=error --output-on-failure)

# Makes a test of each tests/test_*.py in the current folder, labelled `system`. They need a browser,
# Slurm or a whole second build, so they exist only for `ctest -C full`.
function(machgate_system_tests)
  get_filename_component(part "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  file(GLOB scripts CONFIGURE_DEPENDS tests/test_*.py)
  foreach(script IN LISTS scripts)
    get_filename_component(stem "${script}" NAME_WE)
    string(REGEX REPLACE "^test_" "system/${part}/" name "${stem}")
    add_test(NAME ${name} CONFIGURATIONS full COMMAND python3 -B "${script}" --verbose)
    set_tests_properties(${name} PROPERTIES LABELS system TIMEOUT 1200
      ENVIRONMENT "MACHGATE_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/ci/tests")
  endforeach()
endfunction()

# Registers a Criterion program and its arguments as the test unit/NAME.
function(machgate_unit_test name)
  add_test(NAME unit/${name} COMMAND ${ARGN} --jobs 2)
  # Without abort_on_error a leak exits with 0, and a Criterion program with no test does too.
  set_tests_properties(unit/${name} PROPERTIES LABELS unit TIMEOUT 900
    FAIL_REGULAR_EXPRESSION "Tested: 0 ;ERROR: LeakSanitizer;runtime error:"
    ENVIRONMENT "ASAN_OPTIONS=abort_on_error=1;UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1;CRITERION_ALWAYS_SUCCEED=0")
endfunction()

# Makes a Criterion program of each tests/test_*.c in the current folder, labelled `unit`.
function(machgate_unit_tests)
  if(NOT TARGET machgate::criterion)
    return()
  endif()
  get_filename_component(part "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  file(GLOB sources CONFIGURE_DEPENDS tests/test_*.c)
  foreach(source IN LISTS sources)
    get_filename_component(stem "${source}" NAME_WE)
    string(REGEX REPLACE "^test_" "" topic "${stem}")
    set(target test_${part}_${topic})
    add_executable(${target} "${source}")
    machgate_compile(${target})
    target_link_libraries(${target} PRIVATE ${ARGN} machgate::criterion m)
    machgate_unit_test(${part}/${topic} ${target})
  endforeach()
endfunction()
