add_subdirectory(benchmark)
machgate_system_tests()
