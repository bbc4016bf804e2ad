# The driver starts once for every file of a build, so it does not link Clang's libraries.
add_executable(recant-c++
  build.cpp
  command_line.cpp
  compiler.cpp
  installation.cpp
  main.cpp
  options.cpp
  process.cpp
  response_file.cpp
  rewrite.cpp
  scratch.cpp
  unsupported.cpp)
target_include_directories(recant-c++ PRIVATE .. "${CMAKE_CURRENT_BINARY_DIR}")
set_target_properties(recant-c++ PROPERTIES UNITY_BUILD ${RECANT_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(recant-c++ PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
recant_warnings(recant-c++)

set(sanitizer "")
if(RECANT_SANITIZE)
  set(sanitizer -fsanitize=${RECANT_SANITIZE} ${RECANT_SANITIZER_FLAGS})
endif()
set(mpi_libraries "")
if(TARGET recant-mpi)
  find_package(MPI QUIET REQUIRED COMPONENTS CXX)
  set(mpi_libraries ${MPI_CXX_LIBRARIES})
endif()
set(optional_libraries "")
set(missing_library_flags "")
foreach(name IN LISTS RECANT_OPTIONAL_LIBRARIES)
  if(TARGET recant-${name})
    list(PREPEND optional_libraries ${name})
  else()
    string(TOUPPER ${name} upper_case)
    list(APPEND missing_library_flags -DRECANT_WITHOUT_${upper_case})
  endif()
endforeach()
set(sqlite_library "")
if(TARGET recant-durable)
  find_package(SQLite3 QUIET REQUIRED)
  set(sqlite_library "${SQLite3_LIBRARY}")
endif()
configure_file(configuration.hpp.in configuration.hpp @ONLY)
