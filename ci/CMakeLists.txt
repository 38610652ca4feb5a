add_subdirectory(benchmark)
machgate_python_tests()
