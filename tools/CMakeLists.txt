add_subdirectory(view)

disperse_library(disperse_tools *.c check/*.c commands/*.c conform/*.c engine/*.c lab/*.c play/*.c
                 run/*.c watch/*.c)
target_link_libraries(disperse_tools PUBLIC disperse_coordinator disperse_robot disperse_view
                                            PkgConfig::JANSSON)

add_executable(disperse main.c)
add_executable(disperse-coordinator coordinator_main.c)
foreach(program disperse disperse-coordinator)
  target_link_libraries(${program} PRIVATE disperse_tools)
  add_dependencies(${program} disperse-robot)
endforeach()

# `disperse check` preloads it, into Python too, where no sanitizer's runtime is to be had.
add_library(other_clock MODULE check/preload/other_clock.c)
set_target_properties(other_clock PROPERTIES PREFIX ""
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/disperse)
target_compile_options(other_clock PRIVATE -fno-sanitize=all)
target_link_options(other_clock PRIVATE -fno-sanitize=all)
add_dependencies(disperse other_clock)
