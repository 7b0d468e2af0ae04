# disperse-robot as one static file, from the objects of the usual build: see scripts/bare-robot.

set(archives protobuf-c czmq zmq sodium bsd md uuid stdc++) # in the linker's order
set(generated ${CMAKE_CURRENT_BINARY_DIR}/absent.ld ${CMAKE_CURRENT_BINARY_DIR}/licences.txt)
add_custom_command(OUTPUT ${generated} VERBATIM
  DEPENDS prepare ${PROJECT_SOURCE_DIR}/scripts/licences ${PROJECT_SOURCE_DIR}/LICENSE
          ${ZMQ_LINK_LIBRARIES}
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/prepare ${CMAKE_C_COMPILER} ${archives} c gcc)

add_executable(bare-robot EXCLUDE_FROM_ALL main.c ${generated})
set_source_files_properties(main.c PROPERTIES OBJECT_DEPENDS "${generated}")
set_target_properties(bare-robot PROPERTIES OUTPUT_NAME disperse-robot
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bare)
target_compile_definitions(bare-robot PRIVATE LICENCES="${CMAKE_CURRENT_BINARY_DIR}/licences.txt")

# Our libraries go by their files, since their targets would bring the shared ones along.
foreach(library disperse_robot disperse_common disperse_proto)
  add_dependencies(bare-robot ${library})
  target_link_libraries(bare-robot PRIVATE $<TARGET_FILE:${library}>)
endforeach()
target_include_directories(bare-robot SYSTEM PRIVATE ${PROJECT_BINARY_DIR})
target_link_libraries(bare-robot PRIVATE ${archives} m)
target_link_options(bare-robot PRIVATE -static -s LINKER:--gc-sections
                    ${CMAKE_CURRENT_BINARY_DIR}/absent.ld)
