add_subdirectory(graph)

disperse_library(disperse_coordinator adversary/*.c core/*.c record/*.c server/*.c)
target_link_libraries(disperse_coordinator PUBLIC disperse_graph disperse_common PkgConfig::ZLIB)
