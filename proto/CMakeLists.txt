file(GLOB schemas CONFIGURE_DEPENDS *.proto)
foreach(schema IN LISTS schemas)
  get_filename_component(name ${schema} NAME_WE)
  list(APPEND generated ${CMAKE_CURRENT_BINARY_DIR}/${name}.pb-c.c
                        ${CMAKE_CURRENT_BINARY_DIR}/${name}.pb-c.h)
endforeach()
add_custom_command(OUTPUT ${generated} DEPENDS ${schemas} VERBATIM
  COMMAND ${proto_compiler} --proto_path=${PROJECT_SOURCE_DIR} --c_out=${PROJECT_BINARY_DIR}
          ${schemas})

add_library(disperse_proto STATIC ${generated})
target_compile_options(disperse_proto PRIVATE -w)
target_include_directories(disperse_proto SYSTEM PUBLIC ${PROJECT_BINARY_DIR})
target_link_libraries(disperse_proto PUBLIC PkgConfig::PROTOBUF_C)
