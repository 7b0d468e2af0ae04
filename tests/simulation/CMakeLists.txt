if(DISPERSE_FUZZ)
  return()
endif()

# simulation_part(<name> <glob>...): these files, and the linker's option for each WRAP in them.
function(simulation_part name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_library(${name} OBJECT ${sources})
  target_link_libraries(${name} PUBLIC disperse_tools)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  foreach(source IN LISTS sources)
    file(STRINGS ${source} lines REGEX "^WRAP\\(")
    string(REGEX MATCHALL "\\([a-z_]+\\)" functions "${lines}")
    list(TRANSFORM functions REPLACE "\\((.*)\\)" "LINKER:--wrap=\\1")
    target_link_options(${name} INTERFACE ${functions})
  endforeach()
endfunction()

simulation_part(simulated_system kernel/*.c network/*.c)
target_link_options(simulated_system INTERFACE
                    LINKER:-T,${CMAKE_CURRENT_SOURCE_DIR}/kernel/statics.ld)
simulation_part(simulated_swarm swarm/*.c)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_executable(simulate main.c sandbox.c)
target_link_libraries(simulate PRIVATE simulated_system simulated_swarm)

if(DISPERSE_SANITIZE) # A seed costs four times as much.
  add_test(NAME simulated_seeds COMMAND simulate --seeds 400)
  add_test(NAME simulated_situations COMMAND simulate --situation all --seeds 25)
else()
  add_test(NAME simulated_seeds COMMAND simulate --seeds 2000)
  add_test(NAME simulated_situations COMMAND simulate --situation all --seeds 100)
endif()

# One suite, on the real sockets and on the simulated ones.
disperse_unit_tests(disperse_common)
simulation_part(simulated_main simulated_main.c)
add_executable(test_simulated_sockets test_sockets.c)
target_link_libraries(test_simulated_sockets PRIVATE simulated_system simulated_main
                                                     PkgConfig::CMOCKA)
add_test(NAME test_simulated_sockets COMMAND test_simulated_sockets)
set_tests_properties(test_simulated_sockets PROPERTIES LABELS unit)
