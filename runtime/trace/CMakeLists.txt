add_library(recant-trace-recorder OBJECT
  environment.cpp
  json.cpp
  names.cpp
  open_work.cpp
  statistics.cpp
  trace_file.cpp
  trace_writer.cpp)
target_include_directories(recant-trace-recorder PUBLIC "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/runtime")
set_target_properties(recant-trace-recorder PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                       UNITY_BUILD ${RECANT_UNITY_BUILD})
recant_warnings(recant-trace-recorder)
