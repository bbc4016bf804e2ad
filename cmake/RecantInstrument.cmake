# recant_instrument(<target>... [MPI])
#
# Compiles the C++ sources of each target through the rewriter, and links recant::recovery and recant::service.
# recant-c++ becomes the target's compiler launcher, so it sees the exact flags, runs after generated
# headers exist, and stays out of compile_commands.json.
#
# Whoever includes this file sets the global property RECANT_DRIVER to the command that runs recant-c++.

function(recant_instrument)
  cmake_parse_arguments(PARSE_ARGV 0 arg "MPI" "" "")
  if(NOT arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "recant_instrument needs a target: recant_instrument(<target>... [MPI])")
  endif()
  if(NOT CMAKE_GENERATOR MATCHES "Makefiles|Ninja")
    message(FATAL_ERROR "recant_instrument needs a Makefile or Ninja generator, not ${CMAKE_GENERATOR}.")
  endif()
  if(arg_MPI AND NOT TARGET recant::mpi)
    message(FATAL_ERROR "recant_instrument: this Recant was built without MPI. "
                        "Install MPI (libopenmpi-dev), and build Recant again.")
  endif()

  foreach(name IN LISTS arg_UNPARSED_ARGUMENTS)
    _recant_compiled_target(target "${name}")
    _recant_link(${target} recant::recovery)
    if(TARGET recant::service)
      _recant_link(${target} recant::service)
    endif()
    # Editors and clang-tidy read the flags, and without this they would reject check().
    target_compile_definitions(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:RECANT_INSTRUMENTED>)
    if(arg_MPI)
      _recant_find_mpi()
      _recant_link(${target} recant::mpi)
      target_compile_definitions(${target} PRIVATE RECANT_MPI)
    endif()
    if(TARGET recant-commands)
      add_dependencies(${target} recant-commands)
    endif()
    # Deferred, so that it does not matter whether the project sets its own launcher before or after.
    cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${CMAKE_SOURCE_DIR}]] CALL _recant_finish ${target})")
  endforeach()
endfunction()

# Sets <result> to the target that <name> stands for, which must be one that this project compiles.
function(_recant_compiled_target result name)
  if(NOT TARGET "${name}")
    message(FATAL_ERROR "recant_instrument: '${name}' is not a target. Call it after add_executable or add_library.")
  endif()
  get_target_property(type ${name} TYPE)
  get_target_property(imported ${name} IMPORTED)
  if(imported OR type MATCHES "^(INTERFACE_LIBRARY|UTILITY)$")
    message(FATAL_ERROR "recant_instrument: '${name}' has no sources that this project compiles. "
                        "Instrument the targets that use it: their headers are rewritten with them.")
  endif()
  get_target_property(real_name ${name} NAME)
  set(${result} ${real_name} PARENT_SCOPE)
endfunction()

# An installed recant::mpi names MPI::MPI_CXX, which CMake looks for in the folder that found Recant. MPI is
# found only now, maybe in a folder below that one, so the name is traded for what it stands for.
function(_recant_find_mpi)
  find_package(MPI QUIET REQUIRED COMPONENTS CXX)
  get_target_property(imported recant::mpi IMPORTED)
  get_target_property(libraries recant::mpi INTERFACE_LINK_LIBRARIES)
  if(NOT imported OR NOT libraries MATCHES "MPI::MPI_CXX")
    return()
  endif()
  list(FILTER libraries EXCLUDE REGEX "MPI::MPI_CXX")
  set_property(TARGET recant::mpi PROPERTY INTERFACE_LINK_LIBRARIES ${libraries})
  foreach(property INTERFACE_LINK_LIBRARIES INTERFACE_LINK_OPTIONS)
    get_property(values TARGET MPI::MPI_CXX PROPERTY ${property})
    set_property(TARGET recant::mpi APPEND PROPERTY ${property} ${values})
  endforeach()
endfunction()

# target_link_libraries would clash with a project that uses its other signature. The runtime goes first, or
# the linker would make do with the copy in a shared library.
function(_recant_link target library)
  get_property(others TARGET ${target} PROPERTY LINK_LIBRARIES)
  set_property(TARGET ${target} PROPERTY LINK_LIBRARIES ${library} recant::actor "${others}")
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES $<LINK_ONLY:${library}>)
endfunction()

function(_recant_finish target)
  get_property(driver GLOBAL PROPERTY RECANT_DRIVER)
  get_property(launcher TARGET ${target} PROPERTY CXX_COMPILER_LAUNCHER)
  if(NOT "--launch" IN_LIST launcher)
    list(TRANSFORM launcher PREPEND "--launcher=")
    set_property(TARGET ${target} PROPERTY CXX_COMPILER_LAUNCHER ${driver} ${launcher} --launch)
    _recant_refuse_static_runtime(${target})
  endif()
endfunction()

# recant-c++ judges the compile flags, but CMake links without it.
function(_recant_refuse_static_runtime target)
  get_target_property(folder ${target} SOURCE_DIR)
  get_directory_property(flags DIRECTORY "${folder}" DEFINITION CMAKE_EXE_LINKER_FLAGS)
  get_directory_property(cxx_flags DIRECTORY "${folder}" DEFINITION CMAKE_CXX_FLAGS)
  foreach(property LINK_FLAGS LINK_OPTIONS LINK_LIBRARIES)
    get_property(more TARGET ${target} PROPERTY ${property})
    list(APPEND flags ${more})
  endforeach()
  if(";${flags};${cxx_flags};" MATCHES "[; ](-static(-pie|-libstdc\\+\\+)?)[; ]")
    message(FATAL_ERROR "recant_instrument: '${target}' is linked with ${CMAKE_MATCH_1}, which is not supported: "
                        "recovery stands in front of functions of the shared C++ library. Remove it.")
  endif()
endfunction()
