# What find_package(Recant) loads. Every path is relative to this file, so the install can be moved.

if(CMAKE_VERSION VERSION_LESS 3.19)
  set(Recant_FOUND FALSE)
  set(Recant_NOT_FOUND_MESSAGE "Recant needs CMake 3.19 or newer.")
  return()
endif()
cmake_policy(VERSION 3.19...3.25)

include(CMakeFindDependencyMacro)
find_dependency(Threads)
# Only recant::durable needs it.
find_package(SQLite3 QUIET)

include("${CMAKE_CURRENT_LIST_DIR}/RecantTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/RecantInstrument.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/RecantSeeds.cmake")

# The link /lib -> /usr/lib must be resolved before going up.
file(REAL_PATH "${CMAKE_CURRENT_LIST_DIR}" _recant_folder)
get_filename_component(_recant_driver "${_recant_folder}/../../../bin/recant-c++" ABSOLUTE)
set_property(GLOBAL PROPERTY RECANT_DRIVER "${_recant_driver}")
if(NOT TARGET recant::seeds)
  add_executable(recant::seeds IMPORTED)
  set_target_properties(recant::seeds PROPERTIES IMPORTED_LOCATION "${_recant_folder}/../../../bin/recant-seeds")
endif()
unset(_recant_folder)
unset(_recant_driver)
