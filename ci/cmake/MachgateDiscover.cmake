# Run by ctest for each machgate_add_cases. CTest ignores an error in here, so whatever goes wrong
# becomes a test that fails.
if(NOT "${machgate_configuration}" STREQUAL "" AND
   NOT "${CTEST_CONFIGURATION_TYPE}" STREQUAL "${machgate_configuration}")
  return()
endif()

function(machgate_register_failure name labels problem)
  add_test("${name}" sh -c "printf '%s\\n' \"$0\" && exit 1" "${problem}")
  set_tests_properties("${name}" PROPERTIES LABELS "${labels};${machgate_labels}")
endfunction()

# `machgate list --ctest` writes one call of this for each case.
function(machgate_register name labels program file out problem)
  set(name "${machgate_prefix}${name}")
  if(NOT "${problem}" STREQUAL "")
    machgate_register_failure("${name}" "${labels}" "${problem}")
    return()
  endif()
  add_test("${name}" "${program}" run --out "${out}" ${machgate_args} -- "${file}")
  set_tests_properties("${name}" PROPERTIES LABELS "${labels};${machgate_labels}")
endfunction()

string(RANDOM machgate_unique)
set(machgate_found "${machgate_script}.${machgate_unique}")
execute_process(COMMAND "${machgate_program}" list --ctest "${machgate_out}" -- "${machgate_folder}"
                OUTPUT_FILE "${machgate_found}" ERROR_VARIABLE machgate_error RESULT_VARIABLE machgate_result)
if("${machgate_result}" STREQUAL "0")
  include("${machgate_found}")
else()
  machgate_register_failure("${machgate_prefix}${machgate_folder}"
    "convergence;energy_decay;positivity;density_deviation;limit_agreement"
    "cannot list the cases with ${machgate_program}: ${machgate_result} ${machgate_error}")
endif()
file(REMOVE "${machgate_found}")
