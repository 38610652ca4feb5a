machgate_find_library(criterion criterion/criterion.h criterion libcriterion-dev)

# A label with a typing mistake must not pass for a green run.
set(CMAKE_CTEST_ARGUMENTS --no-tests=error --output-on-failure)

# gcc 12's LeakSanitizer sometimes misjudges the thread-local storage of a library that was loaded late, such as
# netCDF's, and crashes while it scans that. intercept_tls_get_addr=0 stops it from guessing.
set(SANITIZER_OPTIONS "ASAN_OPTIONS=abort_on_error=1:intercept_tls_get_addr=0"
                      "UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1")

# Makes a test of each test_*.py under tests/. They need other programs, such as a browser, Slurm or the
# writers of a format, so they exist only for `ctest -C full`. Those in a folder called `files` get that
# label, and the others `system`.
function(machgate_python_tests)
  get_filename_component(part "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" tests/test_*.py)
  set(modules "${PROJECT_SOURCE_DIR}/ci/tests:${PROJECT_SOURCE_DIR}/harness/tests/support")
  foreach(script IN LISTS scripts)
    set(label system)
    if(script MATCHES "/files/")
      set(label files)
    endif()
    # harness/tests/formats/files/test_vtk.py is called files/harness/formats/vtk.
    string(REGEX REPLACE "^tests|/files|[.]py$" "" name "${script}")
    string(REPLACE "/test_" "/" name "${label}/${part}${name}")
    add_test(NAME ${name} CONFIGURATIONS full COMMAND python3 -B "${CMAKE_CURRENT_SOURCE_DIR}/${script}" --verbose)
    set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 1200
      ENVIRONMENT "MACHGATE_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${modules};${SANITIZER_OPTIONS}")
  endforeach()
endfunction()

# Code that only tests run is not optimised, since compiling it takes longer than running it.
function(machgate_test_code target)
  machgate_compile(${target})
  target_compile_options(${target} PRIVATE -O0)
  target_link_libraries(${target} PUBLIC machgate::criterion m)
endfunction()

# machgate_unit_tests(NAME SOURCES file... LIBRARIES target...)
#
# Makes one Criterion program, and registers it with CTest. For the name harness/checks, the program is
# test_harness_checks and the test is unit/harness/checks.
function(machgate_unit_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "SOURCES;LIBRARIES")
  string(REPLACE "/" "_" target "test_${name}")
  add_executable(${target} ${given_SOURCES})
  machgate_test_code(${target})
  target_link_libraries(${target} PRIVATE ${given_LIBRARIES})
  # That file calls into libasan, which only a top-level build links statically.
  if(MACHGATE_SANITIZE AND PROJECT_IS_TOP_LEVEL AND CMAKE_C_COMPILER_ID STREQUAL "GNU"
     AND CMAKE_C_COMPILER_VERSION MATCHES "^14[.]")
    target_sources(${target} PRIVATE "${PROJECT_SOURCE_DIR}/ci/tests/fork_under_asan.c")
  endif()
  add_test(NAME unit/${name} COMMAND ${target} --jobs 4) # since many tests mostly wait
  # Without abort_on_error a leak exits with 0, and a Criterion program with no test does too.
  set_tests_properties(unit/${name} PROPERTIES LABELS unit TIMEOUT 900
    FAIL_REGULAR_EXPRESSION "Tested: 0 ;ERROR: LeakSanitizer;runtime error:"
    ENVIRONMENT "${SANITIZER_OPTIONS};CRITERION_ALWAYS_SUCCEED=0")
endfunction()
