# Compiler settings for every target, and the helper that makes a library of a folder.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
add_compile_definitions(_GNU_SOURCE DISPERSE_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wundef -Wvla
                    -Wstrict-prototypes -Wmissing-prototypes -Wno-missing-field-initializers
                    -fstack-protector-strong)
add_link_options(LINKER:--as-needed)

# GCC's generic tuning zeroes small structs with `rep stos`, which costs a tenth of an in-process
# step. This changes no instruction set: the programs still run on any x86-64.
include(CheckCCompilerFlag)
check_c_compiler_flag(-mtune=skylake DISPERSE_CAN_TUNE)
if(DISPERSE_CAN_TUNE AND NOT CMAKE_C_FLAGS MATCHES "-m(arch|tune)=")
  add_compile_options(-mtune=skylake)
endif()

if(DISPERSE_WERROR)
  add_compile_options(-Werror)
endif()
if(DISPERSE_SANITIZE OR DISPERSE_FUZZ)
  add_compile_options(-g1 -O1 -fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()
if(DISPERSE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# disperse_library(<name> <glob>...): a static library of the matching files, but for main().
function(disperse_library name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  list(FILTER sources EXCLUDE REGEX "main\\.c$")
  add_library(${name} STATIC ${sources})
endfunction()
