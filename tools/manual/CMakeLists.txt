add_executable(disperse-manual main.c man.c completion.c)
target_link_libraries(disperse-manual PRIVATE disperse_tools)
set_target_properties(disperse-manual PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

set(share ${PROJECT_BINARY_DIR}/share)
set(bash ${share}/bash-completion/completions)
set(fish ${share}/fish/vendor_completions.d)
# bash and fish look a completion up by the name of the program.
foreach(program disperse-coordinator disperse-robot)
  list(APPEND links COMMAND ${CMAKE_COMMAND} -E create_symlink disperse ${bash}/${program}
                    COMMAND ${CMAKE_COMMAND} -E create_symlink disperse.fish ${fish}/${program}.fish)
endforeach()

add_custom_command(OUTPUT ${share}/man/man1/disperse.1 DEPENDS disperse-manual VERBATIM
  COMMAND ${CMAKE_COMMAND} -E make_directory ${share}/man/man1 ${share}/zsh/site-functions
          ${bash} ${fish}
  COMMAND disperse-manual ${share}
  ${links})
add_custom_target(manual ALL DEPENDS ${share}/man/man1/disperse.1)
