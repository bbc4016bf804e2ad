find_package(Threads REQUIRED)

# Only Boost.Context's switch is needed. It goes into the library, so that users need no Boost.
find_path(RECANT_BOOST_INCLUDE_DIR boost/context/detail/fcontext.hpp)
find_library(RECANT_BOOST_CONTEXT libboost_context.a)
if(NOT RECANT_BOOST_INCLUDE_DIR OR NOT RECANT_BOOST_CONTEXT)
  message(FATAL_ERROR "Recant needs Boost.Context's headers and static library (Debian: libboost-context-dev).")
endif()
add_custom_command(
  OUTPUT fcontext.o
  COMMAND "${CMAKE_CXX_COMPILER}" -r -nostdlib -Wl,-u,jump_fcontext,-u,make_fcontext "${RECANT_BOOST_CONTEXT}" -o fcontext.o
  DEPENDS "${RECANT_BOOST_CONTEXT}"
  VERBATIM)

function(recant_runtime_library target)
  # One unit builds several times faster, and lets the path of a message be inlined. Inlining into the user's
  # code, on the other hand, would let that keep a thread-local address across a switch.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 INTERPROCEDURAL_OPTIMIZATION OFF
                                             POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET default)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/runtime" "${PROJECT_SOURCE_DIR}/include")
  target_include_directories(${target} SYSTEM PRIVATE "${RECANT_BOOST_INCLUDE_DIR}")
  target_compile_options(${target} PRIVATE -ftls-model=initial-exec -fno-semantic-interposition)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    # See context_switch.hpp. Stepping over a red zone would add 128 bytes to every image.
    target_compile_options(${target} PRIVATE -mno-red-zone)
    target_compile_definitions(${target} PRIVATE RECANT_NO_RED_ZONE)
  endif()
  if(RECANT_SANITIZE STREQUAL "thread")
    # A restore changes the depth of the stack behind the back of the sanitizer's record of calls.
    target_compile_options(${target} PUBLIC --param=tsan-instrument-func-entry-exit=0)
  endif()
  recant_warnings(${target})
endfunction()

add_subdirectory(trace)

add_library(recant-actor STATIC
  effects/calls.cpp
  effects/lines.cpp
  effects/outbox.cpp
  effects/output.cpp
  scheduler/actor_table.cpp
  scheduler/describe.cpp
  scheduler/ending.cpp
  scheduler/envelope.cpp
  scheduler/faults.cpp
  scheduler/fiber.cpp
  scheduler/hook.cpp
  scheduler/intake.cpp
  scheduler/monitor.cpp
  scheduler/node.cpp
  scheduler/receiving.cpp
  scheduler/run.cpp
  scheduler/running.cpp
  scheduler/seeded_scheduler.cpp
  scheduler/sending.cpp
  scheduler/settings.cpp
  scheduler/shutdown.cpp
  scheduler/spares.cpp
  scheduler/stack_pool.cpp
  scheduler/thread_scheduler.cpp
  scheduler/types.cpp
  scheduler/watch.cpp
  scheduler/worker.cpp
  "${CMAKE_CURRENT_BINARY_DIR}/fcontext.o"
  $<TARGET_OBJECTS:recant-trace-recorder>)
add_library(recant::actor ALIAS recant-actor)
recant_runtime_library(recant-actor)
target_include_directories(recant-actor SYSTEM
  INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>
            $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/recant/compat> $<INSTALL_INTERFACE:include/recant/compat>)
target_compile_features(recant-actor PUBLIC cxx_std_20)
# Makes a large local touch the stack's guard instead of leaping over it.
target_compile_options(recant-actor PUBLIC -fstack-clash-protection)
target_link_libraries(recant-actor PUBLIC Threads::Threads)

set(image_sources image/chunks.cpp image/heap.cpp image/image.cpp image/tracked_chunk.cpp)
# These read and write red zones on purpose.
if(RECANT_SANITIZE STREQUAL "address")
  set_source_files_properties(${image_sources} PROPERTIES COMPILE_OPTIONS -fno-sanitize=address)
endif()

set_source_files_properties(hooks/locales.cpp PROPERTIES COMPILE_OPTIONS -fno-access-control)

add_library(recant-recovery STATIC
  ${image_sources}
  guards/imports.cpp
  guards/library_calls.cpp
  hooks/closing.cpp
  hooks/exception_memory.cpp
  hooks/exception_text.cpp
  hooks/file_buffer.cpp
  hooks/locales.cpp
  hooks/malloc.cpp
  hooks/memory.cpp
  hooks/operator_new.cpp
  hooks/process_blocks.cpp
  hooks/static_guard.cpp
  hooks/verify.cpp
  protocol/commit.cpp
  protocol/history.cpp
  protocol/knowledge.cpp
  protocol/participant.cpp
  protocol/roll.cpp
  recovery/actor_recovery.cpp
  recovery/carried_exception.cpp
  recovery/checkpoints.cpp
  recovery/host.cpp
  recovery/io.cpp
  recovery/library.cpp
  recovery/pointer_check.cpp
  recovery/standard_exceptions.cpp
  recovery/symbols.cpp)
add_library(recant::recovery ALIAS recant-recovery)
recant_runtime_library(recant-recovery)
target_link_libraries(recant-recovery PUBLIC recant-actor)

set(wrapped malloc calloc realloc reallocarray free aligned_alloc posix_memalign memalign valloc
            malloc_usable_size strdup strndup asprintf vasprintf realpath getline getdelim __getdelim fclose pclose)
list(TRANSFORM wrapped PREPEND --wrap=)
list(JOIN wrapped , wrapped)
set(link_options -Wl,-u,recant_recovery,-u,__wrap_malloc -Wl,${wrapped})
target_link_options(recant-recovery INTERFACE ${link_options})
set(RECANT_RECOVERY_LINK_OPTIONS ${link_options} PARENT_SCOPE)

add_subdirectory(mpi)
