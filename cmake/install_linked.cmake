# Runs at install time. The pages link to sources by their paths in the repository, so each file or
# folder that they name is installed at the same path beside them.
#
# Takes `top`, the repository, and `docdir`.

if(NOT IS_ABSOLUTE "${docdir}")
  set(docdir "${CMAKE_INSTALL_PREFIX}/${docdir}")
endif()

file(GLOB pages "${top}/README.md" "${top}/docs/*.md")
foreach(page IN LISTS pages)
  get_filename_component(folder "${page}" DIRECTORY)
  file(READ "${page}" text)
  # A bracket would join the items of a CMake list.
  string(REPLACE "](" "<link>" text "${text}")
  string(REGEX MATCHALL "<link>[-A-Za-z0-9_./]+" links "${text}")
  foreach(link IN LISTS links)
    string(REPLACE "<link>" "" link "${link}")
    get_filename_component(target "${link}" ABSOLUTE BASE_DIR "${folder}")
    file(RELATIVE_PATH path "${top}" "${target}")
    if(EXISTS "${target}" AND NOT path MATCHES "^(docs(/|$)|README.md$|\\.\\.|$)")
      get_filename_component(destination "${docdir}/${path}" DIRECTORY)
      file(INSTALL "${target}" DESTINATION "${destination}" PATTERN __pycache__ EXCLUDE)
    endif()
  endforeach()
endforeach()
