find_package(Threads REQUIRED)

include("${PROJECT_SOURCE_DIR}/cmake/BoostContext.cmake")
recant_boost_context_object(boost_context)

function(recant_runtime_settings target)
  # One unit builds several times faster, and lets the path of a message be inlined. Inlining into the user's
  # code, on the other hand, would let that keep a thread-local address across a switch.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${RECANT_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 0
                                             INTERPROCEDURAL_OPTIMIZATION OFF POSITION_INDEPENDENT_CODE ON
                                             CXX_VISIBILITY_PRESET default)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/runtime" "${PROJECT_SOURCE_DIR}/include")
  target_include_directories(${target} SYSTEM PRIVATE "${RECANT_BOOST_INCLUDE_DIR}")
  target_compile_options(${target} PRIVATE -ftls-model=initial-exec -fno-semantic-interposition)
  # An assertion names its file without the folder of this copy of the source.
  target_compile_options(${target} PRIVATE "-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=")
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    # See context_switch.hpp. Stepping over a red zone would add 128 bytes to every image.
    target_compile_options(${target} PRIVATE -mno-red-zone)
    target_compile_definitions(${target} PRIVATE RECANT_NO_RED_ZONE)
  endif()
  target_compile_definitions(${target} PRIVATE $<$<BOOL:${RECANT_SANITIZE}>:RECANT_SANITIZED>)
  target_compile_options(${target} PUBLIC ${RECANT_SANITIZER_FLAGS})
  recant_warnings(${target})
endfunction()

function(recant_runtime_library target)
  recant_runtime_settings(${target})
  recant_link_whole(${target})
endfunction()

# recant_optional_library(<name> <source>...) adds recant-<name>, also known as recant::<name>.
#
# A program takes only the objects that it uses, so none may rely on a static initialiser to be found, and one that
# a plain build can use must name nothing of recant-recovery. A plugin takes its own copy of them, so they keep
# their state in the run, or in `process_wide` (calls/process_wide.hpp), and not in globals.
function(recant_optional_library name)
  add_library(recant-${name} STATIC ${ARGN})
  add_library(recant::${name} ALIAS recant-${name})
  recant_runtime_settings(recant-${name})
  set_target_properties(recant-${name} PROPERTIES UNITY_BUILD OFF VISIBILITY_INLINES_HIDDEN ON)
  if(NOT name STREQUAL "service")
    target_link_libraries(recant-${name} PUBLIC recant-service)
  endif()
  target_link_libraries(recant-${name} PUBLIC recant-actor)
endfunction()

add_subdirectory(trace)

add_library(recant-actor STATIC
  base/cores.cpp
  base/failures.cpp
  base/report.cpp
  base/settings.cpp
  base/signals.cpp
  base/toolchain.cpp
  fiber/fiber.cpp
  fiber/packed_stacks.cpp
  fiber/stack_pool.cpp
  finality/effect_queue.cpp
  actor/actor_table.cpp
  actor/describe.cpp
  actor/ending.cpp
  actor/envelope.cpp
  actor/node.cpp
  actor/outbox.cpp
  actor/posting.cpp
  actor/running.cpp
  actor/runtime_in_use.cpp
  actor/spares.cpp
  actor/watchers.cpp
  effects/calls.cpp
  effects/destination.cpp
  effects/exiting.cpp
  effects/formats.cpp
  effects/last_output.cpp
  effects/lines.cpp
  effects/output.cpp
  effects/own_streams.cpp
  effects/storing.cpp
  calls/hook.cpp
  calls/process_wide.cpp
  calls/receiving.cpp
  calls/run_time_checks.cpp
  calls/sending.cpp
  calls/types.cpp
  scheduler/blocking.cpp
  scheduler/idle_actors.cpp
  scheduler/intake.cpp
  scheduler/monitor.cpp
  scheduler/seeded_scheduler.cpp
  scheduler/sleeping.cpp
  scheduler/thread_scheduler.cpp
  scheduler/wakers.cpp
  scheduler/worker.cpp
  run/debugger.cpp
  run/overflow.cpp
  run/run.cpp
  run/shutdown.cpp
  "${boost_context}"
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

set(gdb_script "${PROJECT_SOURCE_DIR}/tools/recant_gdb.py")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${gdb_script}")
file(READ "${gdb_script}" script_bytes HEX)
string(REGEX REPLACE ".." "0x\\0," script_bytes "${script_bytes}")
file(CONFIGURE OUTPUT debugger/gdb_script.hpp CONTENT "#define RECANT_GDB_SCRIPT \"@script_bytes@\"\n")
set_source_files_properties(run/debugger.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS "-fno-access-control;-Wno-overlength-strings"
                            INCLUDE_DIRECTORIES "${CMAKE_CURRENT_BINARY_DIR}/debugger")

set(image_sources
  image/alias.cpp
  image/chunks.cpp
  image/heap.cpp
  image/image.cpp
  image/loans.cpp
  image/mappings.cpp
  image/process_blocks.cpp
  image/process_search.cpp
  image/program_memory.cpp
  image/tracked_chunk.cpp
  image/undo_log.cpp)
# These read and write red zones on purpose.
if(RECANT_SANITIZE STREQUAL "address")
  set_source_files_properties(${image_sources} PROPERTIES COMPILE_OPTIONS -fno-sanitize=address)
endif()

set_source_files_properties(interpose/locales.cpp PROPERTIES COMPILE_OPTIONS -fno-access-control)
# It defines functions that the other files call under other types.
set_source_files_properties(interpose/stdio.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(recant-recovery STATIC
  base/system_call_kinds.cpp
  ${image_sources}
  protocol/commit.cpp
  protocol/history.cpp
  protocol/isolation.cpp
  protocol/knowledge.cpp
  protocol/participant.cpp
  protocol/roll.cpp
  protocol/stall.cpp
  calls/carried_exception.cpp
  calls/standard_exceptions.cpp
  recovery/actor_recovery.cpp
  recovery/actor_threads.cpp
  recovery/barriers.cpp
  recovery/border.cpp
  recovery/checkpoints.cpp
  recovery/claims.cpp
  recovery/deadlines.cpp
  recovery/for_services.cpp
  recovery/foreign_resources.cpp
  recovery/holding.cpp
  recovery/host.cpp
  recovery/io.cpp
  recovery/memory.cpp
  recovery/pointer_check.cpp
  interpose/closing.cpp
  interpose/default_resource.cpp
  interpose/exception_text.cpp
  interpose/exits.cpp
  interpose/file_buffer.cpp
  interpose/fork.cpp
  interpose/interpose.cpp
  interpose/lists.cpp
  interpose/loading.cpp
  interpose/locales.cpp
  interpose/locks.cpp
  interpose/malloc.cpp
  interpose/mapping.cpp
  interpose/memory.cpp
  interpose/next.cpp
  interpose/once.cpp
  interpose/operator_new.cpp
  interpose/plain_host.cpp
  interpose/process_allocator.cpp
  interpose/signals.cpp
  interpose/stdio.cpp
  interpose/system_calls.cpp
  interpose/threads.cpp
  interpose/trees.cpp
  interpose/write_check.cpp)
add_library(recant::recovery ALIAS recant-recovery)
recant_runtime_library(recant-recovery)
target_link_libraries(recant-recovery PUBLIC recant-actor)

# A library that lacks a dependency adds no target. Its header then stops at RECANT_WITHOUT_<NAME>.
foreach(name IN LISTS RECANT_OPTIONAL_LIBRARIES)
  add_subdirectory(${name})
  if(NOT TARGET recant-${name})
    string(TOUPPER ${name} upper_case)
    target_compile_definitions(recant-actor INTERFACE RECANT_WITHOUT_${upper_case})
  endif()
endforeach()

add_subdirectory(mpi)
