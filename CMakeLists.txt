cmake_minimum_required(VERSION 3.18)
if(POLICY CMP0177) # From 3.31 on, CMake warns unless install() may normalise its paths.
  cmake_policy(SET CMP0177 NEW)
endif()
project(disperse VERSION 1.0.0 LANGUAGES NONE
        DESCRIPTION "An emulator for dispersion of mobile robots on anonymous graphs")

option(DISPERSE_WERROR "Treat warnings as errors" OFF)
option(DISPERSE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(DISPERSE_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(BUILD_TESTING "Build the tests" ON)

include(cmake/dependencies.cmake)
include(GNUInstallDirs)
include(cmake/compiler.cmake)

add_subdirectory(proto)
add_subdirectory(common)
add_subdirectory(coordinator)
add_subdirectory(robot)
add_subdirectory(robot/bare)
add_subdirectory(robot/python)
add_subdirectory(tools)
add_subdirectory(tools/manual)
add_subdirectory(examples)
include(cmake/slurm.cmake)
include(cmake/install.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
