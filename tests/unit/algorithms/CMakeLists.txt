add_library(algorithm_harness STATIC harness.c bfs_forest.c opponents.c)
target_link_libraries(algorithm_harness PUBLIC disperse_tools PkgConfig::CMOCKA)
disperse_unit_tests(algorithm_harness)

# Too long for ctest: scripts/test-exhaustive runs them.
foreach(name IN ITEMS exhaustive survival)
  add_executable(${name} ${name}.c)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(${name} PRIVATE algorithm_harness)
endforeach()
