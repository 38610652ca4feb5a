# machgate_add_cases(DIR [LABELS label...] [ARGS option...] [PREFIX text] [CONFIGURATION name])
#
# Makes each case under DIR a CTest test that carries the case's labels. Cases are looked for every
# time ctest starts, so adding a file needs no new configure or build.
#
#   LABELS         more labels for each test
#   ARGS           more options for `machgate run`
#   PREFIX         put before each test's name, to add one folder twice
#   CONFIGURATION  the tests exist only for `ctest -C name`
#
# A CMake list joins its items after an unpaired bracket or a final backslash, and set() takes the value
# CACHE for a keyword. So the user's words go through neither, here or in MachgateDiscover.cmake.
cmake_policy(PUSH)
cmake_policy(VERSION 3.18...3.21)

# Sets `result` to a bracket argument that nothing in the text can close.
function(machgate_literal result text)
  set(fence "====")
  while(text MATCHES "${fence}")
    string(APPEND fence "=")
  endwhile()
  # CMake drops a newline that follows the opening, so it gets one of ours.
  set(${result} "[${fence}[\n${text}]${fence}]" PARENT_SCOPE)
endfunction()

# Adds to what ctest runs for this directory. It is one file, since TEST_INCLUDE_FILES is a list.
function(machgate_add_to_ctest code)
  set(script "${CMAKE_CURRENT_BINARY_DIR}/machgate-cases.cmake")
  get_property(started DIRECTORY PROPERTY MACHGATE_HAS_CASES)
  if(NOT started)
    machgate_literal(discover "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/MachgateDiscover.cmake")
    file(WRITE "${script}" "include(${discover})\n")
    set_property(DIRECTORY PROPERTY MACHGATE_HAS_CASES TRUE)
    set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES "${script}")
  endif()
  file(APPEND "${script}" "${code}")
endfunction()

function(machgate_add_cases folder)
  foreach(keyword IN ITEMS labels args prefix configuration)
    set(${keyword} "")
  endforeach()
  # A semicolon ends each word, as it does in what a generator expression gives. Within a word it is
  # written as this character until ctest has split them.
  string(ASCII 30 inner_semicolon)
  set(keyword "")
  set(index 1)
  while(index LESS ARGC)
    string(CONCAT word "${ARGV${index}}")
    math(EXPR index "${index} + 1")
    if(word MATCHES "^(LABELS|ARGS|PREFIX|CONFIGURATION)$")
      string(TOLOWER "${word}" keyword)
    elseif(keyword MATCHES "labels|args")
      string(REPLACE ";" "${inner_semicolon}" word "${word}")
      string(APPEND ${keyword} "${word};")
    elseif(NOT keyword STREQUAL "")
      string(CONCAT ${keyword} "${word}")
      set(keyword "")
    elseif(NOT word STREQUAL "")
      message(FATAL_ERROR "machgate_add_cases: unknown argument: ${word}")
    endif()
  endwhile()

  # get_filename_component would take a backslash for a slash.
  if(NOT folder MATCHES "\\\\")
    get_filename_component(folder "${folder}" ABSOLUTE)
  elseif(NOT IS_ABSOLUTE "${folder}")
    set(folder "${CMAKE_CURRENT_SOURCE_DIR}/${folder}")
  endif()
  if(EXISTS "${folder}") # then it has no generator expression
    string(REPLACE "$<" "$<1:$><" folder "${folder}")
  endif()

  string(MD5 id "${folder} ${prefix} ${configuration}")
  string(SUBSTRING "${id}" 0 8 id)
  set(stem "${CMAKE_CURRENT_BINARY_DIR}/machgate-cases-${id}")
  set(configurations "")
  set(suffix "")
  set(out "${CMAKE_CURRENT_BINARY_DIR}/machgate-out")
  get_property(several GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
  if(several)
    set(configurations "${CMAKE_CONFIGURATION_TYPES}")
    set(suffix "-$<CONFIG>")
    string(APPEND out "/$<CONFIG>")
  endif()
  string(APPEND out "/${prefix}")
  # Each test has an output folder of its own, and all of them share the builds.
  set(builds "${CMAKE_BINARY_DIR}/machgate-builds")
  set(program "$<TARGET_FILE:machgate::machgate>")

  set(settings "")
  foreach(setting IN ITEMS program folder out builds labels args prefix)
    machgate_literal(value "${${setting}}")
    string(APPEND settings "string(CONCAT machgate_${setting} ${value})\n")
  endforeach()
  file(GENERATE OUTPUT "${stem}${suffix}.cmake" CONTENT "${settings}")
  machgate_literal(stem "${stem}")
  machgate_literal(configuration "${configuration}")
  machgate_add_to_ctest("machgate_discover(${stem} \"${configurations}\" ${configuration})\n")
endfunction()

cmake_policy(POP)
