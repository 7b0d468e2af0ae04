set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

add_executable(barrier_zmq barrier_zmq.c)
target_link_libraries(barrier_zmq PRIVATE disperse_common)

pkg_check_modules(OPEN_MPI QUIET IMPORTED_TARGET ompi-c)
if(OPEN_MPI_FOUND)
  add_executable(barrier_mpi barrier_mpi.c)
  target_link_libraries(barrier_mpi PRIVATE PkgConfig::OPEN_MPI)
endif()
