file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  expression/*.c data/*.c known/*.c formats/*.c case/*.c drivers/*.c checks/*.c truth/*.c euler/*.c
  diagnosis/*.c running/*.c comparing/*.c)
add_library(machgate_harness STATIC ${sources})
machgate_source(machgate_harness)
target_link_libraries(machgate_harness
  PUBLIC machgate_reports
  PRIVATE machgate::solver machgate_references machgate::cholmod machgate::fftw machgate::zlib machgate::expat
          machgate::lz4 machgate::lzma machgate::pcre2 machgate_optional Threads::Threads ${CMAKE_DL_LIBS})
set_source_files_properties(running/provenance.c PROPERTIES COMPILE_DEFINITIONS
  "MACHGATE_COMPILER=\"${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION} ${CMAKE_BUILD_TYPE}\"")

file(GLOB sources CONFIGURE_DEPENDS commands/*.c coverage/*.c mutation/*.c)
add_executable(machgate ${sources})
add_executable(machgate::machgate ALIAS machgate)
machgate_source(machgate)
file(GLOB pipelines CONFIGURE_DEPENDS assets/pipeline/*)
machgate_embed(machgate STARTER_CASE "${CMAKE_CURRENT_SOURCE_DIR}/assets/starter.json")
machgate_embed(machgate PIPELINE_PARTS ${pipelines})
target_link_libraries(machgate PRIVATE machgate_harness machgate::pcre2 machgate::yaml Threads::Threads)
set_target_properties(machgate PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}>")

# --bundled looks beside the program, in an installation and in the build folder.
file(RELATIVE_PATH data "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/machgate")
set_source_files_properties(commands/request.c PROPERTIES COMPILE_DEFINITIONS "MACHGATE_DATA_FROM_PROGRAM=\"${data}\"")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/machgate")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/suites" "${PROJECT_BINARY_DIR}/share/machgate/suites" SYMBOLIC)

if(MACHGATE_TESTS AND TARGET machgate::criterion)
  add_library(machgate_test_support STATIC tests/support.c)
  machgate_compile(machgate_test_support)
  target_link_libraries(machgate_test_support PUBLIC machgate_harness machgate::criterion)
  target_compile_definitions(machgate_test_support PUBLIC
    "MACHGATE_PROGRAM=\"$<TARGET_FILE:machgate>\"" "MACHGATE_ROOT=\"${PROJECT_SOURCE_DIR}\"")
  add_dependencies(machgate_test_support machgate)
  machgate_unit_tests(machgate_test_support machgate::solver)
endif()

if(MACHGATE_TESTS)
  machgate_python_tests(system tests)
  machgate_python_tests(files tests/files)
endif()

if(MACHGATE_FUZZ)
  file(GLOB fuzzers CONFIGURE_DEPENDS tests/fuzz_*.c)
  foreach(source IN LISTS fuzzers)
    get_filename_component(target "${source}" NAME_WE)
    add_executable(${target} "${source}")
    machgate_compile(${target})
    target_link_libraries(${target} PRIVATE machgate_harness)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
