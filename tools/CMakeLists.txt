disperse_library(disperse_tools *.c engine/*.c lab/*.c)
target_link_libraries(disperse_tools PUBLIC disperse_coordinator disperse_robot PkgConfig::JANSSON)
