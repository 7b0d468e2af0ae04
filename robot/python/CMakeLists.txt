# The package lies beside the programs just as it does once installed: see python_launcher.c.
set(package ${PROJECT_BINARY_DIR}/share/disperse/python)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     *.py *.pyi py.typed)
foreach(source IN LISTS sources)
  add_custom_command(OUTPUT ${package}/${source} DEPENDS ${source} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${package}/${source})
  list(APPEND outputs ${package}/${source})
endforeach()

set(schemas ${PROJECT_SOURCE_DIR}/proto)
set(descriptor ${package}/disperse/wire.desc)
add_custom_command(OUTPUT ${descriptor} DEPENDS ${schemas}/wire.proto VERBATIM
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/disperse
  COMMAND ${proto_compiler} --proto_path=${schemas} --descriptor_set_out=${descriptor} wire.proto)

file(GENERATE OUTPUT ${package}/disperse/version.txt CONTENT ${PROJECT_VERSION})

add_custom_target(disperse_python ALL DEPENDS ${outputs} ${descriptor})
add_dependencies(disperse-robot disperse_python)
