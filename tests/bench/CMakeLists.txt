set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

foreach(baseline barrier_zmq startup_zmq)
  add_executable(${baseline} ${baseline}.c)
  target_link_libraries(${baseline} PRIVATE disperse_common)
endforeach()

pkg_check_modules(OPEN_MPI QUIET IMPORTED_TARGET ompi-c)
if(OPEN_MPI_FOUND)
  add_executable(barrier_mpi barrier_mpi.c)
  target_link_libraries(barrier_mpi PRIVATE PkgConfig::OPEN_MPI)
endif()
