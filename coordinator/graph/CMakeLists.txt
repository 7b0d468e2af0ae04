disperse_library(disperse_graph *.c)
target_link_libraries(disperse_graph PUBLIC disperse_common)
