# disperse_plugins(<folder>): each C file of the current folder as build/<folder>/NAME.so.
function(disperse_plugins folder)
  file(GLOB sources CONFIGURE_DEPENDS *.c)
  foreach(source IN LISTS sources)
    get_filename_component(name ${source} NAME_WE)
    add_library(plugin_${name} MODULE ${source})
    set_target_properties(plugin_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
  endforeach()
endfunction()

disperse_plugins(examples)
