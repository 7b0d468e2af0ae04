pkg_check_modules(GRAPH_PARSERS REQUIRED IMPORTED_TARGET libxml-2.0 libcgraph libarchive)
find_package(Threads REQUIRED)

disperse_library(disperse_graph *.c read/*.c text/*.c write/*.c)
target_link_libraries(
  disperse_graph
  PUBLIC disperse_common
  PRIVATE PkgConfig::GRAPH_PARSERS PkgConfig::JANSSON PkgConfig::ZLIB Threads::Threads)
