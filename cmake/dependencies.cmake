# Finds all that the build needs. If any is missing, one error names it all, and the remedy.

set(missing)

# need_libraries(<name> <pkg-config module>...) makes the target PkgConfig::<name>.
macro(need_libraries name)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET ${ARGN})
  if(NOT ${name}_FOUND)
    foreach(module ${ARGN})
      pkg_check_modules(has_${module} QUIET ${module})
      if(NOT has_${module}_FOUND)
        list(APPEND missing ${module})
      endif()
    endforeach()
  endif()
endmacro()

find_program(USUAL_C_COMPILER NAMES cc gcc clang)
if(USUAL_C_COMPILER OR CMAKE_C_COMPILER OR DEFINED ENV{CC})
  enable_language(C)
else()
  list(APPEND missing "a C compiler")
endif()

# protobuf-c 1.5.1 deprecates its own compiler for a plug-in of protoc, which is a package apart.
find_program(PROTOC protoc)
find_program(PROTOC_GEN_C protoc-gen-c)
find_program(PROTOC_C protoc-c)
if(PROTOC AND PROTOC_GEN_C)
  set(proto_compiler ${PROTOC} --plugin=protoc-gen-c=${PROTOC_GEN_C})
elseif(PROTOC_C)
  set(proto_compiler ${PROTOC_C})
else()
  list(APPEND missing protoc-c)
endif()

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  need_libraries(ZMQ libzmq libczmq)
  need_libraries(PROTOBUF_C libprotobuf-c)
  need_libraries(JANSSON jansson)
  need_libraries(ZLIB zlib)
  need_libraries(GRAPH_PARSERS libxml-2.0 libcgraph libarchive)
  need_libraries(MICROHTTPD libmicrohttpd)
else()
  list(APPEND missing "pkg-config (without which no library was looked for)")
endif()

if(missing)
  list(JOIN missing ", " missing)
  # The command is spelt out, as pip deletes its clone, and the script with it.
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/packages build OUTPUT_VARIABLE packages)
  # CMake breaks no line that starts with a space.
  message(FATAL_ERROR " Disperse cannot be built without ${missing}.\n"
                      " On Debian or Ubuntu, this installs all that it needs:\n"
                      "   sudo apt-get install ${packages}")
endif()

find_package(Threads REQUIRED)
