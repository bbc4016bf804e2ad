# The optional library behind <recant/net.hpp>.
find_path(RECANT_ASIO_INCLUDE_DIR asio/io_context.hpp)
if(NOT RECANT_ASIO_INCLUDE_DIR)
  message(STATUS "Recant: building without <recant/net.hpp>, which needs libasio-dev")
  return()
endif()

recant_optional_library(net
  calls.cpp
  closing.cpp
  connecting.cpp
  endpoint.cpp
  handle.cpp
  input.cpp
  keepers.cpp
  listening.cpp
  reactor.cpp
  reading.cpp
  writing.cpp)
target_include_directories(recant-net SYSTEM PRIVATE "${RECANT_ASIO_INCLUDE_DIR}")
# Under another name it cannot clash with the program's own Asio, whatever its version.
target_compile_definitions(recant-net PRIVATE asio=recant_asio ASIO_STANDALONE ASIO_NO_DEPRECATED)
if(RECANT_SANITIZE STREQUAL "thread")
  target_compile_options(recant-net PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)
endif()
