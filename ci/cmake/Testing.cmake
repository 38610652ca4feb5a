machgate_find_library(criterion criterion/criterion.h criterion libcriterion-dev)

# A label with a typing mistake must not pass for a green run.
set(CMAKE_CTEST_ARGUMENTS --no-tests=error --output-on-failure)

set(SANITIZER_OPTIONS "ASAN_OPTIONS=abort_on_error=1;UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1")

# Makes a test of each test_*.py in a folder, with a label. They need other programs, such as a browser,
# Slurm or the writers of a format, or a whole second build, so they exist only for `ctest -C full`.
function(machgate_python_tests label folder)
  get_filename_component(part "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  file(GLOB scripts CONFIGURE_DEPENDS ${folder}/test_*.py)
  foreach(script IN LISTS scripts)
    get_filename_component(stem "${script}" NAME_WE)
    string(REGEX REPLACE "^test_" "${label}/${part}/" name "${stem}")
    add_test(NAME ${name} CONFIGURATIONS full COMMAND python3 -B "${script}" --verbose)
    set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 1200
      ENVIRONMENT "MACHGATE_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/ci/tests;${SANITIZER_OPTIONS}")
  endforeach()
endfunction()

# Registers a Criterion program and its arguments as the test unit/NAME.
function(machgate_unit_test name)
  add_test(NAME unit/${name} COMMAND ${ARGN} --jobs 2)
  # Without abort_on_error a leak exits with 0, and a Criterion program with no test does too.
  set_tests_properties(unit/${name} PROPERTIES LABELS unit TIMEOUT 900
    FAIL_REGULAR_EXPRESSION "Tested: 0 ;ERROR: LeakSanitizer;runtime error:"
    ENVIRONMENT "${SANITIZER_OPTIONS};CRITERION_ALWAYS_SUCCEED=0")
endfunction()

# Makes a Criterion program of each tests/test_*.c in the current folder, labelled `unit`.
function(machgate_unit_tests)
  if(NOT TARGET machgate::criterion)
    return()
  endif()
  get_filename_component(part "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS tests/test_*.c)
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
