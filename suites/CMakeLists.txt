# Every folder here is a suite, and every case in it a test that also has the suite's name as a label.
# The two that are slow, or need other programs, exist only for `ctest -C full` or with MACHGATE_FULL.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *)
# Not foreach, which would join a name that has an unpaired bracket to those after it.
while(suites MATCHES "^([^;]+);?(.*)$")
  set(suite "${CMAKE_MATCH_1}")
  set(suites "${CMAKE_MATCH_2}")
  if(NOT EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${suite}" AND NOT suite MATCHES "^[.]")
    message(FATAL_ERROR "suites/${suite} is a broken link, or part of a name with a semicolon")
  endif()
  set(opt_in "")
  if(suite MATCHES "^(paper|examples)$" AND NOT MACHGATE_FULL)
    set(opt_in CONFIGURATION full)
  endif()
  if(NOT suite MATCHES "^[.]|[.]golden$" AND (IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/${suite}" OR suite MATCHES "[.]json$"))
    machgate_add_cases("${suite}" LABELS "${suite}" ARGS --strict ${opt_in})
  endif()
endwhile()
