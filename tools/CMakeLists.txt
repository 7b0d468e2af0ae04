add_subdirectory(view)

disperse_library(disperse_tools *.c commands/*.c engine/*.c lab/*.c run/*.c watch/*.c)
target_link_libraries(disperse_tools PUBLIC disperse_coordinator disperse_robot disperse_view
                                            PkgConfig::JANSSON)

add_executable(disperse main.c)
add_executable(disperse-coordinator coordinator_main.c)
foreach(program disperse disperse-coordinator)
  target_link_libraries(${program} PRIVATE disperse_tools)
  add_dependencies(${program} disperse-robot)
endforeach()
