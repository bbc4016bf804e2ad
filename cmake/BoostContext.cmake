# Only Boost.Context's switch is needed. It goes into Recant's library, so that users need no Boost. This defines:
#   RECANT_BOOST_INCLUDE_DIR                  the folder that holds boost/
#   recant_boost_context_object(<variable>)   makes the object in the current folder, and gives its path

find_path(RECANT_BOOST_INCLUDE_DIR boost/context/detail/fcontext.hpp)
find_library(RECANT_BOOST_CONTEXT libboost_context.a)
if(NOT RECANT_BOOST_INCLUDE_DIR OR NOT RECANT_BOOST_CONTEXT)
  message(FATAL_ERROR "Recant needs Boost.Context's headers and static library (Debian: libboost-context-dev).")
endif()

# The header's functions are the assembly itself in older Boosts, and C++ wrappers in another object since 1.87.
# A partial link of a source that uses them takes whichever this Boost has. The runtime also jumps straight to
# the assembly's jump_fcontext.
function(recant_boost_context_object variable)
  set(object "${CMAKE_CURRENT_BINARY_DIR}/fcontext.o")
  set(uses "${CMAKE_CURRENT_BINARY_DIR}/fcontext_uses.cpp")
  file(CONFIGURE OUTPUT "${uses}" CONTENT [=[
#include <boost/context/detail/fcontext.hpp>
[[gnu::used]] static const auto make = &boost::context::detail::make_fcontext;
[[gnu::used]] static const auto jump = &boost::context::detail::jump_fcontext;
]=])
  add_custom_command(
    OUTPUT "${object}"
    COMMAND "${CMAKE_CXX_COMPILER}" -r -nostdlib -fPIC -w -I "${RECANT_BOOST_INCLUDE_DIR}" "${uses}"
            -Wl,-u,jump_fcontext "${RECANT_BOOST_CONTEXT}" -o "${object}"
    DEPENDS "${uses}" "${RECANT_BOOST_CONTEXT}"
    VERBATIM)
  set(${variable} "${object}" PARENT_SCOPE)
endfunction()
