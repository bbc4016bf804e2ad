# Usage: cmake -DNM=nm -DOBJCOPY=objcopy -DARCHIVE=FILE -DOUTPUT=FILE -DTHREAD_LOCALS=FILE -P WriteLinkFile.cmake
#
# Writes the linker options that draw in and export what ARCHIVE defines. See RuntimeLinking.cmake.
# Unlike --whole-archive, they do no harm when the archive is named twice, as CMake often does.

# The loader has little room for the thread-local variables of plugins. A plugin takes none if all of its own give
# way to the program's, and only global symbols can.
execute_process(COMMAND "${NM}" --defined-only --format=sysv "${ARCHIVE}" OUTPUT_VARIABLE table
                COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE " " "" table "${table}")
string(REGEX MATCHALL "\n_Z[A-Za-z0-9_]+\\|[0-9a-f]*\\|[bd]\\|TLS" locals "${table}")
list(TRANSFORM locals REPLACE "^\n([^|]+).*" "--globalize-symbol=\\1")
if(locals)
  execute_process(COMMAND "${OBJCOPY}" ${locals} "${ARCHIVE}" COMMAND_ERROR_IS_FATAL ANY)
endif()

execute_process(COMMAND "${NM}" -g --defined-only --format=sysv "${ARCHIVE}" OUTPUT_VARIABLE table
                COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE " " "" table "${table}")
# A row is NAME|VALUE|CLASS|TYPE|...
string(REGEX MATCHALL "\n[A-Za-z0-9_]+\\|[0-9a-f]*\\|[A-Za-z]\\|[A-Z]*" rows "${table}")
# Whoever uses an inline function or a template has a copy. The runtime's Boost must not replace the program's.
list(FILTER rows EXCLUDE REGEX "^\n_Z.*\\|[WVu]\\||fcontext")
if(NOT rows)
  message(FATAL_ERROR "${NM} finds no symbol in ${ARCHIVE}.")
endif()

file(WRITE "${OUTPUT}" "")
file(WRITE "${THREAD_LOCALS}" "")
foreach(row IN LISTS rows)
  string(REGEX MATCH "[A-Za-z0-9_]+" symbol "${row}")
  set(file "${OUTPUT}")
  if(row MATCHES "\\|TLS$")
    set(file "${THREAD_LOCALS}")
  endif()
  file(APPEND "${file}" "-u ${symbol} --export-dynamic-symbol=${symbol}\n")
  if(symbol MATCHES "^__wrap_(.+)")
    file(APPEND "${file}" "--wrap=${CMAKE_MATCH_1}\n")
  endif()
endforeach()
