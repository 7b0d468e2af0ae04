# No graph code is linked here: that is how robots stay blind to the graph.
disperse_library(disperse_robot *.c algorithms/*.c algorithms/*/*.c)
target_link_libraries(disperse_robot PUBLIC disperse_common ${CMAKE_DL_LIBS})

add_executable(disperse-robot main.c)
target_link_libraries(disperse-robot PRIVATE disperse_robot)
