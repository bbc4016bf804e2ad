# Makes recant_instrument() use the commands of this build tree.

# Objects must be compiled again when a command changes. A depfile names the rewriter by its full path,
# but Ninja knows a program that it links only by a relative one. It knows a custom command's output by
# both, so each source also includes this empty header, which is touched after the commands are built.
set(stamp "${PROJECT_BINARY_DIR}/commands_stamp.hpp")
# The same step copies the standard containers' headers, with write barriers.
execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -print-libgcc-file-name OUTPUT_VARIABLE libgcc
                OUTPUT_STRIP_TRAILING_WHITESPACE)
set(own_library "")
if(libgcc MATCHES "^(/.*)/libgcc\\.a$")
  set(own_library "--gcc-install-dir=${CMAKE_MATCH_1}")
endif()
add_custom_command(OUTPUT "${stamp}"
                   COMMAND recant-instrument --containers "${PROJECT_BINARY_DIR}/lib/recant/containers" -- ${own_library}
                   COMMAND "${CMAKE_COMMAND}" -E touch "${stamp}"
                   DEPENDS recant-c++ recant-instrument COMMENT "" VERBATIM)
add_custom_target(recant-commands ALL DEPENDS "${stamp}")

set_property(GLOBAL PROPERTY RECANT_DRIVER "${PROJECT_BINARY_DIR}/bin/recant-c++" -include "${stamp}")
include("${CMAKE_CURRENT_LIST_DIR}/RecantInstrument.cmake")
