# Every folder here is a suite, and every case in it a test that also has the suite's name as a label.
# The two that are slow, or need other programs, exist only for `ctest -C full` or with MACHGATE_FULL.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *)
foreach(suite IN LISTS suites)
  set(opt_in "")
  if(suite MATCHES "^(paper|examples)$" AND NOT MACHGATE_FULL)
    set(opt_in CONFIGURATION full)
  endif()
  if(NOT suite MATCHES "^[.]|[.]golden$" AND (IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/${suite}" OR suite MATCHES "[.]json$"))
    machgate_add_cases("${suite}" LABELS "${suite}" ${opt_in})
  endif()
endforeach()
