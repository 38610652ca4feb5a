# How machgate's own targets are compiled. Nothing here reaches a project that includes machgate.

# Results must not depend on the processor, so a multiply and an add are never fused. The two
# -fno options change no result; they let square roots and comparisons vectorise.
set(MACHGATE_ARITHMETIC -ffp-contract=off -fno-math-errno -fno-trapping-math -fopenmp-simd)

set(MACHGATE_WARNINGS -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Wwrite-strings
    -Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition -Wformat=2 -Wundef -Wvla
    # Tables leave their later members 0, and messages are cut to their buffers on purpose.
    -Wno-missing-field-initializers
    "$<IF:$<C_COMPILER_ID:GNU>,-Wno-format-truncation,-Wno-pass-failed>")
if(MACHGATE_WERROR OR (MACHGATE_STRICT AND MACHGATE_WERROR STREQUAL ""))
  list(APPEND MACHGATE_WARNINGS -Werror)
endif()

function(machgate_compile target)
  set_target_properties(${target} PROPERTIES C_STANDARD 17 C_EXTENSIONS OFF)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  target_compile_options(${target} PRIVATE ${MACHGATE_ARITHMETIC})
  set(instruments "")
  if(MACHGATE_SANITIZE OR MACHGATE_FUZZ)
    list(APPEND instruments -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  endif()
  if(MACHGATE_FUZZ)
    list(APPEND instruments -fsanitize=fuzzer-no-link)
  endif()
  if(MACHGATE_SANITIZE_THREADS)
    list(APPEND instruments -fsanitize=thread)
    target_compile_definitions(${target} PRIVATE MACHGATE_NO_CLONES)
  endif()
  target_compile_options(${target} PRIVATE ${instruments})
  target_link_options(${target} PUBLIC ${instruments})
  # The tests start the sanitized command thousands of times, and so linked it starts a third sooner.
  if(MACHGATE_SANITIZE AND PROJECT_IS_TOP_LEVEL AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
    target_link_options(${target} PUBLIC -no-pie -static-libasan -static-libubsan)
  endif()
  # A solver that a parent project left unoptimised would make its gate ten times slower.
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    target_compile_options(${target} PRIVATE -O3)
  endif()
endfunction()

# The source proper: the same, with the strict warnings, and the only code whose coverage is measured.
function(machgate_source target)
  machgate_compile(${target})
  target_compile_options(${target} PRIVATE ${MACHGATE_WARNINGS})
  if(MACHGATE_COVERAGE)
    target_compile_options(${target} PRIVATE --coverage)
    target_link_options(${target} PUBLIC --coverage)
  endif()
endfunction()

# An installed library does not pass OpenMP on, since its user may have another compiler.
function(machgate_use_openmp target)
  if(TARGET OpenMP::OpenMP_C)
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:OpenMP::OpenMP_C>)
  endif()
endfunction()

# Builds files into a target, as the array `symbol` of each one's name and content, and then NULL.
function(machgate_embed target symbol)
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
  set(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Embed.cmake")
  add_custom_command(OUTPUT "${output}" DEPENDS ${ARGN} "${script}" VERBATIM
    COMMAND "${CMAKE_COMMAND}" "-DSYMBOL=${symbol}" "-DFILES=${ARGN}" "-DOUTPUT=${output}" -P "${script}")
  target_sources(${target} PRIVATE "${output}")
  set_source_files_properties("${output}" PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()
