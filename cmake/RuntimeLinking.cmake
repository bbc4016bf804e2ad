# How the runtime's archives are linked into a program.
#
# A shared library that holds actor code carries a copy of the runtime, and must use the program's instead. So a
# program takes all of each archive, also the parts that only a plugin uses, and exports them. The options that
# say so name every symbol. They are made from the archive, into response files lib/librecant-*.link that both
# recant-c++ and the CMake targets hand to the linker.

# A -static-pie program crashes at its start if it exports a thread-local variable. Only a plain program can be
# static, and only instrumented code reads such a variable. So those of recant-actor have a file of their own,
# which recant-recovery brings.
set(RECANT_THREAD_LOCALS_FILE lib/librecant-thread-locals.link)

# These are linked as any archive is. Each may use those before it.
set(RECANT_OPTIONAL_LIBRARIES service net durable)

# Call it in the folder that adds the library.
function(recant_link_whole library)
  # Each copy must run its own inline functions, inlined or not: what dlsym(RTLD_NEXT) finds depends on who asks.
  set_target_properties(${library} PROPERTIES VISIBILITY_INLINES_HIDDEN ON)

  set(file lib/lib${library}.link)
  set(written "${PROJECT_BINARY_DIR}/${file}")
  set(thread_locals "${written}")
  if(library STREQUAL "recant-actor")
    set(thread_locals "${PROJECT_BINARY_DIR}/${RECANT_THREAD_LOCALS_FILE}")
    list(APPEND written "${thread_locals}")
  elseif(library STREQUAL "recant-recovery")
    recant_use_link_file(${library} ${RECANT_THREAD_LOCALS_FILE})
  endif()
  add_custom_command(
    TARGET ${library} POST_BUILD
    COMMAND "${CMAKE_COMMAND}" "-DNM=${CMAKE_NM}" "-DOBJCOPY=${CMAKE_OBJCOPY}"
            "-DARCHIVE=$<TARGET_FILE:${library}>"
            "-DOUTPUT=${PROJECT_BINARY_DIR}/${file}" "-DTHREAD_LOCALS=${thread_locals}"
            -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WriteLinkFile.cmake"
    BYPRODUCTS ${written}
    VERBATIM)
  recant_use_link_file(${library} ${file})
endfunction()

# -Wl would split a path that holds a comma.
function(recant_use_link_file library file)
  target_link_options(${library} INTERFACE "$<BUILD_INTERFACE:--for-linker=@${PROJECT_BINARY_DIR}/${file}>"
                                           "$<INSTALL_INTERFACE:--for-linker=@$<INSTALL_PREFIX>/${file}>")
endfunction()
