# What ctest runs for each machgate_add_cases. Whatever goes wrong becomes a test that fails, since
# not every ctest stops at an error in here.

# ctest starts with the oldest policies, under which @NAME@ in a label would be a variable.
cmake_policy(PUSH)
cmake_policy(VERSION 3.18...3.21)

# Splits at every semicolon, whatever stands around it. Sets `result` to code in which each word that is
# not empty is a quoted argument after `before`. A semicolon within a word is spelt as `semicolon`.
function(machgate_quote_words result text before semicolon)
  string(REGEX REPLACE "[\\\"$]" "\\\\\\0" text "${text}")
  string(REPLACE "\r" "\\r" text "${text}")
  string(REGEX REPLACE "[^;]+" " ${before} \"\\0\"" text "${text}")
  string(REPLACE ";" "" text "${text}")
  string(ASCII 30 inner_semicolon)
  string(REPLACE "${inner_semicolon}" "${semicolon}" text "${text}")
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

# Defines machgate_add_test, which `machgate list --ctest-calls` calls for each ordinary case. There may be
# thousands, so it has few commands, and the user's words are quoted into it once. It uses its caller's machgate_ variables.
function(machgate_define_add_test)
  machgate_quote_words(arguments "${machgate_args}" "" ";")
  machgate_quote_words(more_labels "${machgate_labels}" LABELS "\\\\;")
  string(CONFIGURE [[
    function(machgate_add_test name labels file out)
      # Two folders may each have a case of one name, and a pass must not replace the report of a failure.
      get_property(earlier GLOBAL PROPERTY "machgate ${machgate_out}/${out}")
      set_property(GLOBAL PROPERTY "machgate ${machgate_out}/${out}" "${earlier}-again")
      if(machgate_refusal STREQUAL "")
        add_test("${machgate_prefix}${name}" "${machgate_program}" run -j ${machgate_cores}
                 --out "${machgate_out}/${out}${earlier}" --builds "${machgate_builds}" @arguments@ -- "${file}")
      else()
        add_test("${machgate_prefix}${name}" sh -c "printf '%s\\n' \"$0\" && exit 1" "${machgate_refusal}")
      endif()
      set_tests_properties("${machgate_prefix}${name}" PROPERTIES LABELS "${labels}" @more_labels@ ${machgate_processors})
    endfunction()]] definition @ONLY)
  cmake_language(EVAL CODE "${definition}")
endfunction()

# This is called for any other case: one that is invalid, can use several cores, or has a name or a label that means
# something to CMake. `most` cores are those that it can keep busy, and `least` those that it cannot do without.
function(machgate_add_special_test name labels file out problem most least)
  if("${machgate_prefix}${name}" STREQUAL "PROPERTIES") # set_tests_properties could give it no label
    string(APPEND name " (case)")
  endif()
  string(APPEND machgate_refusal "${problem}")
  if(NOT machgate_jobs)
    set(machgate_cores ${most})
  endif()
  if(least GREATER machgate_cores)
    set(machgate_processors PROCESSORS ${least})
  else()
    set(machgate_processors PROCESSORS ${machgate_cores})
  endif()
  machgate_add_test("${name}" "" "${file}" "${out}")
  # Each LABELS adds to the others. In one list, a bracket or a backslash could join two of them.
  machgate_quote_words(words "${labels}" LABELS "\\\\;")
  cmake_language(EVAL CODE "set_tests_properties(\"\${machgate_prefix}\${name}\" PROPERTIES LABELS \"\" ${words})")
endfunction()

# The files that start with `stem` set the machgate_ variables, one file for each of `configurations`.
# That is empty unless the generator builds several.
function(machgate_discover stem configurations only_for)
  string(TOLOWER "${CTEST_CONFIGURATION_TYPE}" asked)
  string(TOLOWER "${only_for}" only_for)
  if(NOT only_for STREQUAL "" AND NOT only_for STREQUAL asked)
    return()
  endif()

  set(machgate_refusal "")
  if(configurations STREQUAL "")
    include("${stem}.cmake")
  else()
    string(TOLOWER "${configurations}" known)
    list(FIND known "${asked}" index)
    if(index EQUAL -1)
      # A guess could pass on another build than was meant. Any machgate can still name the tests that fail.
      list(JOIN configurations ", " choices)
      set(machgate_refusal "this folder has several builds, so give ctest -C with one of: ${choices}\n")
    else()
      list(GET configurations ${index} configurations)
    endif()
    foreach(configuration IN LISTS configurations)
      include("${stem}-${configuration}.cmake")
      if(EXISTS "${machgate_program}")
        break()
      endif()
    endforeach()
  endif()

  machgate_define_add_test()
  # The last -j wins, so a test declares the user's own. Without PROCESSORS, CTest counts one core.
  set(machgate_jobs "")
  set(machgate_cores 1)
  set(machgate_processors "")
  if(";${machgate_args}" MATCHES "^.*;(-j;?|--jobs[;=])([1-9][0-9]*);")
    set(machgate_jobs ${CMAKE_MATCH_2})
    set(machgate_cores ${machgate_jobs})
    set(machgate_processors PROCESSORS ${machgate_jobs})
  endif()

  string(RANDOM unique)
  set(found "${stem}.${unique}")
  # A case that has no check which --check chooses is no test.
  string(REGEX MATCHALL ";--check[;=][^;]+" chosen ";${machgate_args}")
  machgate_quote_words(chosen "${chosen}" "" ";")
  cmake_language(EVAL CODE "execute_process(COMMAND \"\${machgate_program}\" list ${chosen} --ctest-calls
                            -- \"\${machgate_folder}\" OUTPUT_FILE \"\${found}\" ERROR_VARIABLE error RESULT_VARIABLE result)")
  if(result STREQUAL "0")
    include("${found}")
    file(RENAME "${found}" "${stem}.listed")
    return()
  endif()
  file(REMOVE "${found}")
  string(APPEND machgate_refusal "cannot list the cases with ${machgate_program}: ${result} ${error}")
  machgate_add_test("${machgate_folder}" "convergence;energy_decay;positivity;density_deviation;limit_agreement" "" "")
  # The tests that were last listed fail too, so that `ctest -L` or `-R` does not pass without them.
  include("${stem}.listed" OPTIONAL)
endfunction()

cmake_policy(POP)
