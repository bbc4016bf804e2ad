# The optional library behind <recant/durable.hpp>.
find_package(SQLite3 QUIET)
if(NOT SQLite3_FOUND)
  message(STATUS "Recant: building without durable state, which needs libsqlite3-dev")
  return()
endif()

recant_optional_library(durable
  disk_store.cpp
  file.cpp
  format.cpp
  gone_fields.cpp
  json_reader.cpp
  json_writer.cpp
  loading.cpp
  names.cpp
  opening.cpp
  ownership.cpp
  sqlite.cpp
  types.cpp)
# A program that uses any of it uses all of it.
set_target_properties(recant-durable PROPERTIES UNITY_BUILD ${RECANT_UNITY_BUILD})
target_link_libraries(recant-durable PRIVATE SQLite::SQLite3)
