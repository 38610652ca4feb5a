add_subdirectory(benchmark)
machgate_python_tests()

# The cases of the worked example build their own solver. This holds it to our warnings, and gives clang-tidy its flags.
file(GLOB example_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/suites/examples/compressible/solver/*.c")
add_library(machgate_example OBJECT ${example_sources})
machgate_compile(machgate_example)
target_compile_options(machgate_example PRIVATE ${MACHGATE_WARNINGS})
