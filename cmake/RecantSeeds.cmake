# recant_add_seed_test(<name> [SEEDS <count>] [EXPECT <file>] [INJECT <percent>] [TIMEOUT <seconds>]
#                      COMMAND <target or program> [<argument>...])
#
# Adds a CTest test that runs the command under recant-seeds. TIMEOUT is the limit for one seed. A relative
# EXPECT is taken from the current source folder.
function(recant_add_seed_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "SEEDS;EXPECT;INJECT;TIMEOUT" "COMMAND")
  if(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "recant_add_seed_test(${name}): unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  elseif(DEFINED arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "recant_add_seed_test(${name}): no value after ${arg_KEYWORDS_MISSING_VALUES}")
  elseif(NOT DEFINED arg_COMMAND)
    message(FATAL_ERROR "recant_add_seed_test(${name}): COMMAND is missing")
  endif()

  if(DEFINED arg_EXPECT)
    get_filename_component(arg_EXPECT "${arg_EXPECT}" ABSOLUTE)
  endif()
  # Quoted one by one, since expanding a list would drop the empty arguments.
  set(words "")
  foreach(option IN ITEMS seeds expect inject timeout)
    string(TOUPPER "${option}" keyword)
    if(DEFINED arg_${keyword})
      string(APPEND words " [==[--${option}=${arg_${keyword}}]==]")
    endif()
  endforeach()
  string(APPEND words " --")
  set(is_program TRUE)
  foreach(word IN LISTS arg_COMMAND)
    if(is_program AND TARGET "${word}")
      set(word "$<TARGET_FILE:${word}>")
    endif()
    string(APPEND words " [==[${word}]==]")
    set(is_program FALSE)
  endforeach()

  if(TARGET recant-seeds AND NOT TARGET recant-seeds-for-tests)
    # An embedded Recant may be left out of `all`.
    add_custom_target(recant-seeds-for-tests ALL)
    add_dependencies(recant-seeds-for-tests recant-seeds)
  endif()
  cmake_language(EVAL CODE "add_test(NAME [==[${name}]==] COMMAND recant::seeds ${words})")
endfunction()
