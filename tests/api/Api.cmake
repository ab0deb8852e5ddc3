# These see the public headers and the shared library only. tests/cli/test_install.py runs them.
add_executable(api_tests api/simulation_test.cpp)
target_link_libraries(api_tests PRIVATE rodfsi::rodfsi GTest::gmock GTest::gtest_main)
target_compile_definitions(api_tests PRIVATE RODFSI_CASES="${PROJECT_SOURCE_DIR}/cases")
target_compile_options(api_tests PRIVATE -O0)

# A host that has its own use for Gmsh.
add_executable(api_host_tests api/host_test.cpp)
target_link_libraries(api_host_tests PRIVATE rodfsi::rodfsi gmsh::gmsh GTest::gmock GTest::gtest_main)
target_compile_definitions(api_host_tests PRIVATE RODFSI_CASES="${PROJECT_SOURCE_DIR}/cases")
target_compile_options(api_host_tests PRIVATE -O0)

# The test builds the example outside the tree. This target gives the lint its compile command.
add_library(api_example OBJECT EXCLUDE_FROM_ALL api/example/cross_fluid.cpp)
target_link_libraries(api_example PRIVATE rodfsi::rodfsi)
