cmake_minimum_required(VERSION 3.25)
project(Recant VERSION 0.2.0 DESCRIPTION "Undo for C++ actors" LANGUAGES C CXX)

include(cmake/Settings.cmake)
include(cmake/RuntimeLinking.cmake)

# The rewriter takes longest, and so comes first.
if(RECANT_PREBUILT_INSTRUMENT)
  include(cmake/PrebuiltInstrument.cmake)
else()
  include(cmake/Clang.cmake)
  add_subdirectory(instrument)
endif()
recant_add_sanitized_subdirectory(runtime)
add_subdirectory(instrument/driver)
add_subdirectory(tools)
include(cmake/Commands.cmake)

# A project that embeds Recant builds only the parts that it uses.
if(NOT PROJECT_IS_TOP_LEVEL)
  set_property(DIRECTORY PROPERTY EXCLUDE_FROM_ALL ON)
  return()
endif()

include(cmake/Install.cmake)

option(BUILD_TESTING "Set up the tests" ON)
if(BUILD_TESTING)
  enable_testing()
  recant_add_sanitized_subdirectory(test EXCLUDE_FROM_ALL)
  if(TARGET recant-mpi)
    recant_add_sanitized_subdirectory(bench/mpi EXCLUDE_FROM_ALL)
  endif()
endif()

recant_add_sanitized_subdirectory(samples)
