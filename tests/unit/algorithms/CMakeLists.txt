add_library(algorithm_harness STATIC harness.c bfs_forest.c)
target_link_libraries(algorithm_harness PUBLIC disperse_tools PkgConfig::CMOCKA)
disperse_unit_tests(algorithm_harness)

# Too long for ctest: scripts/test-exhaustive runs it.
add_executable(exhaustive exhaustive.c)
set_target_properties(exhaustive PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(exhaustive PRIVATE algorithm_harness)
