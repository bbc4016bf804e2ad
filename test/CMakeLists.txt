# Nothing here is built by default, so that installing Recant stays quick. CTest builds what the tests
# need, the target recant-tests, as its first step.

add_custom_target(recant-tests)
add_custom_target(recant-unit-tests)
# All that recant-c++ needs to build a program.
add_custom_target(recant-toolchain)
add_dependencies(recant-tests recant-unit-tests recant-toolchain recant-trace recant-seeds)
add_dependencies(recant-toolchain recant-recovery recant-commands)
foreach(library mpi ${RECANT_OPTIONAL_LIBRARIES})
  if(TARGET recant-${library})
    add_dependencies(recant-toolchain recant-${library})
  endif()
endforeach()
add_test(NAME build COMMAND "${CMAKE_COMMAND}" --build "${PROJECT_BINARY_DIR}" --config $<CONFIG> --target recant-tests)
set_tests_properties(build PROPERTIES FIXTURES_SETUP built TIMEOUT 1800 RUN_SERIAL ON)

# A missing test package must not stop an install, nor let the tests pass.
function(recant_missing_test name package)
  add_test(NAME ${name} COMMAND sh -c "echo 'This test needs ${package}; scripts/test installs it.'; exit 1")
  set_tests_properties(${name} PROPERTIES TIMEOUT 10)
endfunction()

find_package(GTest QUIET)

# recant_unit_test(<name> SOURCES <file>... [LIBRARIES <target>...] [TIMEOUT <seconds>])
# A GoogleTest program: both the target and the CTest test are called <name>, and its label is "unit".
function(recant_unit_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TIMEOUT" "SOURCES;LIBRARIES")
  if(NOT GTest_FOUND)
    recant_missing_test(${name} GoogleTest)
    return()
  endif()
  if(NOT arg_TIMEOUT)
    set(arg_TIMEOUT 300)
  endif()
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gtest_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  recant_warnings(${name})
  add_dependencies(recant-unit-tests ${name})
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED built LABELS unit TIMEOUT ${arg_TIMEOUT})
endfunction()

function(recant_find_lit)
  file(GLOB prefixes /usr/lib/llvm-19 /usr/lib/llvm-[2-9][0-9])
  list(TRANSFORM prefixes APPEND /bin OUTPUT_VARIABLE tool_folders)
  list(TRANSFORM prefixes APPEND /build/utils/lit OUTPUT_VARIABLE lit_folders)
  find_program(RECANT_FILECHECK FileCheck HINTS ${tool_folders})
  find_program(RECANT_LIT NAMES lit.py lit llvm-lit HINTS ${lit_folders})
endfunction()

recant_find_lit()
find_program(RECANT_PYTHON python3 HINTS /usr/bin)  # The one that sees the modules of system packages.
cmake_path(GET RECANT_FILECHECK PARENT_PATH llvm_tools)
configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
file(GENERATE OUTPUT lit CONTENT "#!/bin/sh\nexec '${RECANT_PYTHON}' '${RECANT_LIT}' -v --show-unsupported \"$@\"\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)

function(recant_lit_suite name)
  if(NOT RECANT_LIT OR NOT RECANT_FILECHECK OR NOT RECANT_PYTHON)
    recant_missing_test(${name} "Python, lit and FileCheck")
    return()
  endif()
  add_test(NAME ${name} COMMAND "${CMAKE_CURRENT_BINARY_DIR}/lit" "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  # lit fills every core by itself.
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED built LABELS lit TIMEOUT 1500 RUN_SERIAL ON)
endfunction()

# Each folder with a CMakeLists.txt is added, and each that holds a RUN line is a lit suite.
file(GLOB folders LIST_DIRECTORIES true RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS *)
foreach(folder IN LISTS folders)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
  file(GLOB_RECURSE candidates "${folder}/*.cpp" "${folder}/*.test")
  foreach(file IN LISTS candidates)
    file(STRINGS "${file}" run_lines REGEX "RUN:" LIMIT_COUNT 1)
    if(run_lines)
      recant_lit_suite(${folder})
      break()
    endif()
  endforeach()
endforeach()
