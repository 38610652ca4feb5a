# `cmake --install`, the CMake package, and the .deb that `cpack` makes.
include(CMakePackageConfigHelpers)

set(generated "${PROJECT_BINARY_DIR}/generated")
file(MAKE_DIRECTORY "${generated}")
add_custom_command(OUTPUT "${generated}/case.schema.json" "${generated}/machgate.1" DEPENDS machgate VERBATIM
  COMMAND machgate schema > "${generated}/case.schema.json"
  COMMAND machgate reference man > "${generated}/machgate.1")
add_custom_target(machgate_generated ALL DEPENDS "${generated}/case.schema.json" "${generated}/machgate.1")

set(data "${CMAKE_INSTALL_DATADIR}/machgate")
set(package "${CMAKE_INSTALL_LIBDIR}/cmake/machgate")
install(TARGETS machgate machgate_solver EXPORT machgate)
install(DIRECTORY solver/include/ TYPE INCLUDE)
install(DIRECTORY suites/gate suites/paper suites/examples DESTINATION "${data}/suites" PATTERN __pycache__ EXCLUDE)
install(FILES "${generated}/case.schema.json" DESTINATION "${data}")
install(FILES "${generated}/machgate.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES harness/assets/completion.bash RENAME machgate DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(FILES README.md CHANGELOG.md LICENSE DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/machgate")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/machgate")

write_basic_package_version_file("${generated}/machgateConfigVersion.cmake" COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(EXPORT machgate NAMESPACE machgate:: FILE machgateTargets.cmake DESTINATION "${package}")
install(FILES ci/cmake/machgateConfig.cmake "${generated}/machgateConfigVersion.cmake" ci/cmake/Libraries.cmake
              ci/cmake/MachgateCases.cmake ci/cmake/MachgateDiscover.cmake DESTINATION "${package}")

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The machgate authors")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # dpkg-shlibdeps cannot see what is loaded on first use. These packages are named for their SONAME's
  # number, and some releases add t64.
  string(REGEX MATCH "[0-9]+$" icu "${MACHGATE_ICU_SONAME}")
  string(REGEX MATCH "[0-9]+$" zip "${MACHGATE_ZIP_SONAME}")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libicu${icu}, libzip${zip} | libzip${zip}t64")
  if(MACHGATE_CHOLMOD_SONAME MATCHES "[0-9]+$")
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libcholmod${CMAKE_MATCH_0}")
  endif()
  # The first two link the solver library. The others bring the optional libraries,
  # whose own packages change name with each release.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libsuitesparse-dev, libfftw3-dev, libhdf5-dev, libnetcdf-dev")
  include(CPack)
endif()
