# The package lies beside the programs just as it does once installed: see python_launcher.c.
set(package ${PROJECT_BINARY_DIR}/share/disperse/python)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     *.py *.pyi py.typed)
foreach(source IN LISTS sources)
  add_custom_command(OUTPUT ${package}/${source} DEPENDS ${source} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${package}/${source})
  list(APPEND outputs ${package}/${source})
endforeach()

find_program(PROTOC protoc)
if(PROTOC)
  set(schemas ${PROJECT_SOURCE_DIR}/proto)
  add_custom_command(OUTPUT ${package}/disperse/wire_pb2.py DEPENDS ${schemas}/wire.proto VERBATIM
    COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/disperse
    COMMAND ${PROTOC} --proto_path=${schemas} --python_out=${package}/disperse wire.proto)
  list(APPEND outputs ${package}/disperse/wire_pb2.py)
else()
  message(STATUS "No protoc (protobuf-compiler): algorithms in Python will not run")
endif()

add_custom_target(disperse_python ALL DEPENDS ${outputs})
add_dependencies(disperse-robot disperse_python)
