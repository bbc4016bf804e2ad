# Puts the rewriter that RECANT_PREBUILT_INSTRUMENT names where a built one would be.

if(NOT EXISTS "${RECANT_PREBUILT_INSTRUMENT}" OR IS_DIRECTORY "${RECANT_PREBUILT_INSTRUMENT}")
  message(FATAL_ERROR "RECANT_PREBUILT_INSTRUMENT names '${RECANT_PREBUILT_INSTRUMENT}', which is not a file.")
endif()

set(link "${PROJECT_BINARY_DIR}/bin/recant-instrument")
if(NOT RECANT_PREBUILT_INSTRUMENT STREQUAL link)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  file(CREATE_LINK "${RECANT_PREBUILT_INSTRUMENT}" "${link}" SYMBOLIC)
endif()

add_executable(recant-instrument IMPORTED GLOBAL)
set_target_properties(recant-instrument PROPERTIES IMPORTED_LOCATION "${link}")
