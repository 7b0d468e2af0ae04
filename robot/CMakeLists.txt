# No graph code is linked here: that is how robots stay blind to the graph.
disperse_library(disperse_robot *.c algorithms/*.c algorithms/*/*.c)
target_link_libraries(disperse_robot PUBLIC disperse_common ${CMAKE_DL_LIBS})

# An algorithm's file is written as a plug-in, and this header turns its export into a built-in.
file(GLOB algorithms CONFIGURE_DEPENDS algorithms/*.c algorithms/*/*.c)
set_source_files_properties(${algorithms} PROPERTIES
  COMPILE_OPTIONS "-include;${CMAKE_CURRENT_SOURCE_DIR}/algorithms/builtin.h")

add_executable(disperse-robot main.c)
target_link_libraries(disperse-robot PRIVATE disperse_robot)
