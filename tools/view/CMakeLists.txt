add_library(disperse_view INTERFACE)
