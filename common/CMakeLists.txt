disperse_library(disperse_common *.c)
target_link_libraries(disperse_common PUBLIC disperse_proto PkgConfig::ZMQ m)
