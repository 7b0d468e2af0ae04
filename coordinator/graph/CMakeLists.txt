disperse_library(disperse_graph *.c read/*.c text/*.c write/*.c)
target_link_libraries(
  disperse_graph
  PUBLIC disperse_common
  PRIVATE PkgConfig::GRAPH_PARSERS PkgConfig::JANSSON PkgConfig::ZLIB Threads::Threads)
