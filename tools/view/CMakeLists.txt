file(GLOB page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
set(assets ${CMAKE_CURRENT_BINARY_DIR}/assets.c)
add_custom_command(
  OUTPUT ${assets}
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page_files}" -DOUTPUT=${assets}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${page_files} embed.cmake
  COMMENT "Embedding the viewer's page"
  VERBATIM)

disperse_library(disperse_view *.c layout/*.c)
target_sources(disperse_view PRIVATE ${assets})
# The viewer reads the traffic that tools/watch decodes. CMake allows the cycle of static libraries.
target_link_libraries(disperse_view PUBLIC disperse_tools PkgConfig::MICROHTTPD Threads::Threads)
