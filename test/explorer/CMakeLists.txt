# The explorer has one thread, so ThreadSanitizer would only slow it down.
if(RECANT_SANITIZE STREQUAL "thread")
  return()
endif()

# One translation unit for each library keeps the build, and clang-tidy, short.
function(explorer_library name)
  add_library(${name} OBJECT ${ARGN})
  target_include_directories(${name} PUBLIC "${PROJECT_SOURCE_DIR}/runtime")
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  recant_warnings(${name})
endfunction()

file(GLOB protocol CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/runtime/protocol/*.cpp")
explorer_library(explorer-protocol ${protocol})
explorer_library(explorer
  campaign.cpp catalogue.cpp generator.cpp isolation_oracle.cpp move.cpp oracle.cpp scenario.cpp search.cpp
  services.cpp state.cpp strict_host.cpp system.cpp transcript.cpp)

add_executable(explore main.cpp)
target_link_libraries(explore PRIVATE explorer explorer-protocol)
set_target_properties(explore PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
recant_warnings(explore)
add_dependencies(recant-tests explore)

recant_unit_test(explorer-test SOURCES protocol_test.cpp LIBRARIES explorer explorer-protocol TIMEOUT 900)

find_program(RECANT_PYTHON python3 HINTS /usr/bin)
if(NOT RECANT_PYTHON)
  recant_missing_test(explorer-mutants Python)
  return()
endif()
add_custom_command(
  OUTPUT mutants.cpp
  COMMAND "${RECANT_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/mutate.py" "${PROJECT_SOURCE_DIR}/runtime/protocol" mutants.cpp
  DEPENDS mutate.py ${protocol}
  VERBATIM)
recant_unit_test(explorer-mutants SOURCES mutant_test.cpp "${CMAKE_CURRENT_BINARY_DIR}/mutants.cpp" LIBRARIES explorer)
