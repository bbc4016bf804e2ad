# Makes recant_instrument() use the commands of this build tree.

# Objects must be compiled again when a command changes. A depfile names the rewriter by its full path,
# but Ninja knows a program that it links only by a relative one. It knows a custom command's output by
# both, so each source also includes this empty header, which is touched after the commands are built.
set(stamp "${PROJECT_BINARY_DIR}/commands_stamp.hpp")
add_custom_command(OUTPUT "${stamp}" COMMAND "${CMAKE_COMMAND}" -E touch "${stamp}"
                   DEPENDS recant-c++ recant-instrument COMMENT "" VERBATIM)
add_custom_target(recant-commands DEPENDS "${stamp}")

set_property(GLOBAL PROPERTY RECANT_DRIVER "${PROJECT_BINARY_DIR}/bin/recant-c++" -include "${stamp}")
include("${CMAKE_CURRENT_LIST_DIR}/RecantInstrument.cmake")
