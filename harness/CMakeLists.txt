file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  expression/*.c data/*.c known/*.c formats/*.c case/*.c drivers/*.c judging/*.c truth/*.c checks/*.c euler/*.c
  code/*.c builds/*.c diagnosis/*.c running/*.c comparing/*.c)
add_library(machgate_harness STATIC ${sources})
machgate_source(machgate_harness)
target_link_libraries(machgate_harness
  PUBLIC machgate_reports
  PRIVATE machgate::solver machgate_references machgate::cholmod machgate::fftw machgate::deflate machgate::expat
          machgate::lz4 machgate::lzma machgate::pcre2 machgate_optional Threads::Threads ${CMAKE_DL_LIBS})

# Results hold a digest of the audit's source, so that a report can say when it changed along with the solver.
file(GLOB audit_files CONFIGURE_DEPENDS euler/audit/*.[ch] euler/checks/*.c)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${audit_files})
set(audit "")
foreach(file IN LISTS audit_files)
  file(MD5 "${file}" digest)
  string(MD5 audit "${audit}${digest}")
endforeach()
set_source_files_properties(running/provenance.c PROPERTIES COMPILE_DEFINITIONS
  "MACHGATE_AUDIT=\"${audit}\";MACHGATE_COMPILER=\"${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION} ${CMAKE_BUILD_TYPE}\"")

# The commands are a library too, so that a test can call them.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS commands/*.c coverage/*.c mutation/*.c)
list(FILTER sources EXCLUDE REGEX "/commands/(main|cholmod_on_demand)[.]c$")
add_library(machgate_commands STATIC ${sources})
machgate_source(machgate_commands)
file(GLOB pipelines CONFIGURE_DEPENDS assets/pipeline/*)
machgate_embed(machgate_commands STARTER_CASE "${CMAKE_CURRENT_SOURCE_DIR}/assets/starter.json")
machgate_embed(machgate_commands PIPELINE_PARTS ${pipelines})
target_link_libraries(machgate_commands PUBLIC machgate_harness PRIVATE machgate::pcre2 machgate::yaml Threads::Threads)

add_executable(machgate commands/main.c)
add_executable(machgate::machgate ALIAS machgate)
machgate_source(machgate)
target_link_libraries(machgate PRIVATE machgate_commands)
if(MACHGATE_CHOLMOD_SONAME)
  target_sources(machgate PRIVATE commands/cholmod_on_demand.c)
  target_link_libraries(machgate PRIVATE machgate_optional)
  target_link_options(machgate PRIVATE LINKER:--as-needed)
endif()
set_target_properties(machgate PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}>")

# The command for ci/coverage. It has every object of the counted solver, so the linker takes none from the solver's library.
add_executable(machgate_counted EXCLUDE_FROM_ALL commands/main.c)
machgate_source(machgate_counted)
target_link_libraries(machgate_counted PRIVATE machgate_counted_solver machgate_commands)
set_target_properties(machgate_counted PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}>")

# --bundled looks beside the program, in an installation and in the build folder.
file(RELATIVE_PATH data "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/machgate")
set_source_files_properties(commands/request.c PROPERTIES COMPILE_DEFINITIONS "MACHGATE_DATA_FROM_PROGRAM=\"${data}\"")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/machgate")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/suites" "${PROJECT_BINARY_DIR}/share/machgate/suites" SYMBOLIC)

if(MACHGATE_TESTS AND TARGET machgate::criterion)
  add_subdirectory(tests)
endif()
if(MACHGATE_TESTS)
  machgate_python_tests()
endif()

if(MACHGATE_FUZZ)
  file(GLOB_RECURSE fuzzers CONFIGURE_DEPENDS tests/fuzz_*.c)
  foreach(source IN LISTS fuzzers)
    get_filename_component(target "${source}" NAME_WE)
    add_executable(${target} "${source}")
    machgate_compile(${target})
    target_link_libraries(${target} PRIVATE machgate_harness machgate_optional)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
