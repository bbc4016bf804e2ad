# How Recant's own code is compiled. All of it is scoped to Recant's folders, so a project that
# embeds Recant keeps its own settings.

option(RECANT_WERROR "Treat warnings in Recant's own code as errors" OFF)
option(RECANT_UNITY_BUILD "Compile Recant's sources in groups, which is quicker and makes a faster runtime" ON)
set(RECANT_ASSERTIONS "" CACHE STRING "Check Recant's own invariants: ON, OFF, or empty for Debug builds only")
set(RECANT_SANITIZE "" CACHE STRING "Build the runtime and its tests with a sanitizer: thread or address")
set(RECANT_PREBUILT_INSTRUMENT "" CACHE FILEPATH "Use this recant-instrument instead of building one")

get_property(multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
if(PROJECT_IS_TOP_LEVEL AND NOT multi_config AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_UNITY_BUILD OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
else()
  # The embedding project's warnings and lint rules are for its own code.
  add_compile_options(-w)
  set(CMAKE_CXX_CLANG_TIDY "")
endif()

if(RECANT_ASSERTIONS STREQUAL "")
  set(assertions $<CONFIG:Debug>)
else()
  set(assertions $<BOOL:${RECANT_ASSERTIONS}>)
endif()
add_compile_definitions($<${assertions}:RECANT_ASSERTIONS>)
# These come after the build type's flags, and so decide about plain `assert`.
add_compile_options($<IF:${assertions},-UNDEBUG,-DNDEBUG>)

# The commands find each other, the headers and the libraries relative to themselves, so the build
# tree is laid out like an install. The generator expression keeps a folder per configuration out.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/bin>")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/lib>")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/lib>")
if(NOT PROJECT_BINARY_DIR STREQUAL PROJECT_SOURCE_DIR)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/include" "${PROJECT_BINARY_DIR}/include" SYMBOLIC)
endif()

if(NOT RECANT_SANITIZE MATCHES "^(|thread|address)$")
  message(FATAL_ERROR "RECANT_SANITIZE is '${RECANT_SANITIZE}'; it must be 'thread', 'address' or empty.")
endif()

# What the sanitizer needs in users' code too.
set(RECANT_SANITIZER_FLAGS "")
if(RECANT_SANITIZE STREQUAL "thread")
  # A restore changes the depth of the stack behind the back of the sanitizer's record of calls.
  set(RECANT_SANITIZER_FLAGS --param=tsan-instrument-func-entry-exit=0)
endif()

# Like add_subdirectory, with the sanitizer that RECANT_SANITIZE names. The commands are left out:
# they run during the build, and Clang's libraries are not sanitized.
macro(recant_add_sanitized_subdirectory)
  get_directory_property(saved_compile_options COMPILE_OPTIONS)
  get_directory_property(saved_link_options LINK_OPTIONS)
  if(RECANT_SANITIZE)
    add_compile_options(-fsanitize=${RECANT_SANITIZE} -fno-omit-frame-pointer -g1)
    add_link_options(-fsanitize=${RECANT_SANITIZE})
  endif()
  add_subdirectory(${ARGV})
  set_property(DIRECTORY PROPERTY COMPILE_OPTIONS ${saved_compile_options})
  set_property(DIRECTORY PROPERTY LINK_OPTIONS ${saved_link_options})
endmacro()

function(recant_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${RECANT_WERROR}>:-Werror>)
  # Clang reports the deprecated functions that libstdc++ 12 itself calls, as in std::stable_sort.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
endfunction()
