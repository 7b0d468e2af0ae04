add_library(algorithm_harness STATIC harness.c bfs_forest.c)
target_link_libraries(algorithm_harness PUBLIC disperse_tools PkgConfig::CMOCKA)
disperse_unit_tests(algorithm_harness)
