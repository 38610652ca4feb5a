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

# `machgate list --ctest` writes one call of this for each case. `cores` are those that it can keep busy, and a
# last argument has those that it cannot do without.
function(machgate_register name labels program file out problem cores)
  string(PREPEND name "${machgate_prefix}")
  if(name STREQUAL "PROPERTIES") # set_tests_properties could give it no label
    string(APPEND name " (case)")
  endif()
  # Two folders may each have a case of one name, and a pass must not replace the report of a failure.
  get_property(earlier GLOBAL PROPERTY "machgate ${out}")
  set_property(GLOBAL PROPERTY "machgate ${out}" "${earlier}-again")
  string(APPEND out "${earlier}")
  if(machgate_jobs)
    set(cores "${machgate_jobs}")
  endif()
  if("${machgate_refusal}${problem}" STREQUAL "")
    machgate_add_run()
  else()
    add_test("${name}" sh -c "printf '%s\\n' \"$0\" && exit 1" "${machgate_refusal}${problem}")
  endif()
  if(ARGC GREATER 7 AND ARGV7 GREATER cores)
    set(cores "${ARGV7}")
  endif()
  # Each LABELS adds to the others. Labels that would be joined in a list are given one by one.
  if(labels MATCHES "[][\\]")
    machgate_quote_words(words "${labels}" LABELS "\\\\;")
    cmake_language(EVAL CODE "set_tests_properties(\"\${name}\" PROPERTIES ${words})")
    set(labels "")
  endif()
  machgate_describe_test()
endfunction()

# Writes the user's words into the two functions that machgate_register calls, since quoting them again for
# each of thousands of cases is slow. They use their caller's variables.
function(machgate_define_test_functions)
  machgate_quote_words(arguments "${machgate_args}" "" ";")
  machgate_quote_words(more_labels "${machgate_labels}" LABELS "\\\\;")
  cmake_language(EVAL CODE "
    function(machgate_add_run)
      add_test(\"\${name}\" \"\${program}\" run -j \${cores} --out \"\${out}\" --builds \"\${machgate_builds}\"
               ${arguments} -- \"\${file}\")
    endfunction()
    function(machgate_describe_test)
      set_tests_properties(\"\${name}\" PROPERTIES PROCESSORS \${cores} LABELS \"\${labels}\" ${more_labels})
    endfunction()")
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

  machgate_define_test_functions()
  # The last -j wins, so a test declares the user's own.
  set(machgate_jobs "")
  if(";${machgate_args}" MATCHES "^.*;(-j;?|--jobs[;=])([1-9][0-9]*);")
    set(machgate_jobs "${CMAKE_MATCH_2}")
  endif()

  string(RANDOM unique)
  set(found "${stem}.${unique}")
  # A case that has no check which --check chooses is no test.
  string(REGEX MATCHALL ";--check[;=][^;]+" chosen ";${machgate_args}")
  machgate_quote_words(chosen "${chosen}" "" ";")
  cmake_language(EVAL CODE "execute_process(COMMAND \"\${machgate_program}\" list ${chosen} --ctest \"\${machgate_out}\"
                            -- \"\${machgate_folder}\" OUTPUT_FILE \"\${found}\" ERROR_VARIABLE error RESULT_VARIABLE result)")
  if(result STREQUAL "0")
    include("${found}")
    file(RENAME "${found}" "${stem}.listed")
    return()
  endif()
  file(REMOVE "${found}")
  string(APPEND machgate_refusal "cannot list the cases with ${machgate_program}: ${result} ${error}")
  machgate_register("${machgate_folder}" "convergence;energy_decay;positivity;density_deviation;limit_agreement" "" "" "" "" 1)
  # The tests that were last listed fail too, so that `ctest -L` or `-R` does not pass without them.
  include("${stem}.listed" OPTIONAL)
endfunction()

cmake_policy(POP)
