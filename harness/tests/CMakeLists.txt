# Each folder here that has a test_*.c is one program. All of them link the code in support/.
file(GLOB sources CONFIGURE_DEPENDS support/*.c)
add_library(machgate_test_support STATIC ${sources})
machgate_test_code(machgate_test_support)
target_link_libraries(machgate_test_support PUBLIC machgate_commands machgate::solver)
target_compile_definitions(machgate_test_support PUBLIC
  "MACHGATE_PROGRAM=\"$<TARGET_FILE:machgate>\"" "MACHGATE_ROOT=\"${PROJECT_SOURCE_DIR}\"")
add_dependencies(machgate_test_support machgate)

file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" test_*.c)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  machgate_unit_tests(harness/${folder} SOURCES ${sources} LIBRARIES machgate_test_support)
endforeach()
