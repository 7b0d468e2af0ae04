# `cmake --install`, the .deb that `cpack` makes, and pip's wheel. The installed tree can be moved.

# The programs look for their parts in ../share and ../lib, wherever the other data goes.
get_filename_component(share ${CMAKE_INSTALL_BINDIR} DIRECTORY)
string(JOIN / share ${share} share)
if(SKBUILD)
  # In a wheel they lie inside the package, where disperse/programs.py finds them.
  set(package_parent ${SKBUILD_PLATLIB_DIR})
  set(programs ${package_parent}/disperse/native/bin)
  set(pythondir "")
else()
  set(package_parent ${share}/disperse/python)
  set(programs ${CMAKE_INSTALL_BINDIR})
  set(pythondir \${pcfiledir}/../disperse/python)
endif()
get_filename_component(above_programs ${programs} DIRECTORY)
string(JOIN / libraries ${above_programs} lib/disperse)
string(JOIN / launcher ${above_programs} share/disperse/python)

set(built_python ${PROJECT_BINARY_DIR}/share/disperse/python)
install(TARGETS disperse disperse-coordinator disperse-robot DESTINATION ${programs})
install(PROGRAMS ${slurm_scripts} TYPE BIN)
install(TARGETS other_clock DESTINATION ${libraries})
install(FILES ${built_python}/launch.py DESTINATION ${launcher})
install(DIRECTORY ${built_python}/disperse DESTINATION ${package_parent}
        PATTERN __pycache__ EXCLUDE)

install(FILES include/disperse.h TYPE INCLUDE)
install(DIRECTORY examples DESTINATION ${share}/disperse FILES_MATCHING PATTERN *.c PATTERN *.py
        PATTERN *.ipynb PATTERN __pycache__ EXCLUDE PATTERN .ipynb_checkpoints EXCLUDE)
# To copy from. They lie as in the repository, where examples/dfs_as_printed.c looks for them.
install(DIRECTORY robot/algorithms DESTINATION ${share}/disperse/robot PATTERN builtin.* EXCLUDE)
install(DIRECTORY proto DESTINATION ${share}/disperse FILES_MATCHING PATTERN *.proto)
install(DIRECTORY deploy/wireshark DESTINATION ${share}/disperse USE_SOURCE_PERMISSIONS)

get_filename_component(pkgconfig ${share}/pkgconfig ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH prefix_from_pkgconfig ${pkgconfig} ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" prefix_from_pkgconfig ${prefix_from_pkgconfig})
file(RELATIVE_PATH include_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/disperse.pc.in disperse.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/disperse.pc DESTINATION ${share}/pkgconfig)

install(DIRECTORY ${PROJECT_BINARY_DIR}/share/man/ TYPE MAN)
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/bash-completion ${PROJECT_BINARY_DIR}/share/fish
        TYPE DATA)
# Debian's zsh reads site-functions only below /usr/local, and vendor-completions only below /usr.
foreach(folder site-functions vendor-completions)
  install(FILES ${PROJECT_BINARY_DIR}/share/zsh/site-functions/_disperse
          DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder})
endforeach()

# A wheel has its licence and README as metadata, and goes without the pages.
if(SKBUILD)
  return()
endif()
install(FILES LICENSE TYPE DOC RENAME copyright)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC OPTIONAL)
install(CODE "set(top [[${PROJECT_SOURCE_DIR}]])\nset(docdir [[${CMAKE_INSTALL_DOCDIR}]])")
install(SCRIPT cmake/install_linked.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Disperse project")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs each robot as a process, or all of them in one, by the built-in algorithms or by your
own in C or Python, and measures rounds and memory beside their bounds.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "python3 (>= 3.10), python3-protobuf, python3-zmq, python3-cloudpickle")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gcc, pkg-config, python3-networkx, python3-pandas")
include(CPack)
