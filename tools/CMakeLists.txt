# Packs a Python package into one executable file, bin/<name>, that can be moved anywhere.
function(recant_python_command name package)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
       ${package}/*.py ${package}/*.html ${package}/*.css ${package}/*.js)
  set(stage "${CMAKE_CURRENT_BINARY_DIR}/${package}")
  set(command "${PROJECT_BINARY_DIR}/bin/${name}")
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  file(CONFIGURE OUTPUT "${stage}/shebang" CONTENT "#!/usr/bin/env python3\n")
  file(CONFIGURE OUTPUT "${stage}/__main__.py"
       CONTENT "from @package@.cli import main\nraise SystemExit(main('@PROJECT_VERSION@'))\n")
  add_custom_command(
    OUTPUT "${command}"
    COMMAND "${CMAKE_COMMAND}" -E copy_directory "${CMAKE_CURRENT_SOURCE_DIR}/${package}" ${package}
    COMMAND "${CMAKE_COMMAND}" -E tar cf archive.zip --format=zip __main__.py ${sources}
    COMMAND "${CMAKE_COMMAND}" -E cat shebang archive.zip > "${command}"
    COMMAND chmod a+x "${command}"
    DEPENDS ${sources} "${stage}/__main__.py"
    WORKING_DIRECTORY "${stage}"
    COMMENT "Packing ${name}"
    VERBATIM)
  add_custom_target(${name} ALL DEPENDS "${command}")
endfunction()

recant_python_command(recant-trace recant_trace)
recant_python_command(recant-seeds recant_seeds)

# Programs carry this script too, but gdb loads that copy only from folders that it trusts.
install(FILES recant_gdb.py DESTINATION share/recant)

add_executable(recant::seeds IMPORTED GLOBAL)
set_target_properties(recant::seeds PROPERTIES IMPORTED_LOCATION "${PROJECT_BINARY_DIR}/bin/recant-seeds")
include("${PROJECT_SOURCE_DIR}/cmake/RecantSeeds.cmake")
