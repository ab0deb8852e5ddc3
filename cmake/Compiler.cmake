set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Or else it caches nothing that uses a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

# Indices are ints, as in PETSc, and designated initializers leave out what keeps its default.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wold-style-cast -Wnon-virtual-dtor
                    -Woverloaded-virtual -Wformat=2 -Wno-sign-conversion -Wno-missing-field-initializers
                    -fno-math-errno -fno-semantic-interposition)
# g++ 12 sees overlapping copies in plain std::string code (its bug 105329).
set_property(DIRECTORY APPEND PROPERTY COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
# A file whose library brings other flags does without the precompiled header.
set(CMAKE_PCH_WARN_INVALID OFF)
if(RODFSI_WERROR)
  add_compile_options(-Werror)
endif()

# Every library that is loaded costs start-up time.
add_link_options(LINKER:--as-needed)
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold HAVE_GOLD)
if(HAVE_GOLD)
  add_link_options(-fuse-ld=gold)
endif()
