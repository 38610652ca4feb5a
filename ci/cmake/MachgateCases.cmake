# machgate_add_cases(DIR [LABELS label...] [ARGS option...] [PREFIX text] [CONFIGURATION name])
#
# Makes each case under DIR a CTest test that carries the case's labels. Cases are looked for every
# time ctest starts, so adding a file needs no new configure or build.
#
#   LABELS         more labels for each test
#   ARGS           more options for `machgate run`
#   PREFIX         put before each test's name, to add one folder twice
#   CONFIGURATION  the tests exist only for `ctest -C name`
function(machgate_add_cases folder)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "PREFIX;CONFIGURATION" "LABELS;ARGS")
  if(given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "machgate_add_cases: unknown arguments: ${given_UNPARSED_ARGUMENTS}")
  endif()
  get_filename_component(folder "${folder}" ABSOLUTE)
  string(MD5 id "${folder} ${given_PREFIX}")
  string(SUBSTRING "${id}" 0 8 id)
  set(script "${CMAKE_CURRENT_BINARY_DIR}/machgate-cases-${id}.cmake")
  get_property(several GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
  set(condition "")
  if(several)
    list(GET CMAKE_CONFIGURATION_TYPES 0 first)
    set(condition CONDITION "$<CONFIG:${first}>")
  endif()
  file(GENERATE OUTPUT "${script}" ${condition} CONTENT "\
set(machgate_program [==[$<TARGET_FILE:machgate::machgate>]==])
set(machgate_folder [==[${folder}]==])
set(machgate_script [==[${script}]==])
set(machgate_out [==[${CMAKE_CURRENT_BINARY_DIR}/machgate-out/${given_PREFIX}]==])
set(machgate_labels [==[${given_LABELS}]==])
set(machgate_args [==[${given_ARGS}]==])
set(machgate_prefix [==[${given_PREFIX}]==])
set(machgate_configuration [==[${given_CONFIGURATION}]==])
include([==[${CMAKE_CURRENT_FUNCTION_LIST_DIR}/MachgateDiscover.cmake]==])
")
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES "${script}")
endfunction()
