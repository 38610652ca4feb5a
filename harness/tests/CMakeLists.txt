# Each folder here that has a test_*.c is one program. All of them link the code in support/.

# Calls machgate's commands in a test's own process. calling.c says why the linker has a part in it.
add_library(machgate_test_calling OBJECT support/calling.c)
machgate_compile(machgate_test_calling)
target_link_libraries(machgate_test_calling PUBLIC machgate_commands)
target_link_options(machgate_test_calling PUBLIC LINKER:--wrap=own_executable)
target_compile_definitions(machgate_test_calling PUBLIC "MACHGATE_PROGRAM=\"$<TARGET_FILE:machgate>\"")
add_dependencies(machgate_test_calling machgate)

# The tests in Python do the same through this program.
add_executable(command_server support/command_server.c)
machgate_compile(command_server)
target_link_libraries(command_server PRIVATE machgate_test_calling)

add_library(machgate_test_support STATIC support/cases.c support/planted_bugs.c support/sandbox.c
  support/shell.c)
machgate_test_code(machgate_test_support)
target_link_libraries(machgate_test_support PUBLIC machgate_test_calling machgate::solver)
target_compile_definitions(machgate_test_support PUBLIC "MACHGATE_ROOT=\"${PROJECT_SOURCE_DIR}\"")

file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" test_*.c)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  machgate_unit_tests(harness/${folder} SOURCES ${sources} LIBRARIES machgate_test_support)
endforeach()
