add_executable(recant-instrument)
target_include_directories(recant-instrument PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(recant-instrument PRIVATE recant::clang)
target_compile_definitions(recant-instrument PRIVATE
  RECANT_CLANG_RESOURCE_DIR="${RECANT_CLANG_RESOURCE_DIR}" RECANT_VERSION="${PROJECT_VERSION}")
recant_warnings(recant-instrument)
target_compile_options(recant-instrument PRIVATE "-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=")

# The time of a run is spent in Clang's libraries, so more optimisation would only slow the build.
# GCC sees a null `this` in Clang's headers where there is none.
target_compile_options(recant-instrument PRIVATE
  $<$<NOT:$<CONFIG:Debug>>:-O1 -g0> $<$<CXX_COMPILER_ID:GNU>:-Wno-nonnull>)

# Clang's headers cost each translation unit seconds, even when precompiled. So each group of sources
# is compiled as one, and names in anonymous namespaces must differ within a group.
set_target_properties(recant-instrument PROPERTIES UNITY_BUILD ${RECANT_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
function(recant_instrument_sources group)
  target_sources(recant-instrument PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${group})
endfunction()

recant_instrument_sources(rewriting
  edits/api_calls.cpp
  edits/arguments.cpp
  edits/barriers.cpp
  edits/io_calls.cpp
  edits/io_functions.cpp
  edits/loop_hooks.cpp
  edits/recursion_hooks.cpp
  edits/resources.cpp
  edits/streams.cpp
  edits/thrown_types.cpp
  edits/transactions.cpp
  serialise/classes.cpp
  serialise/closures.cpp
  serialise/fields.cpp
  serialise/serialise.cpp
  serialise/storable.cpp
  serialise/stored_types.cpp
  serialise/survey.cpp
  source/api.cpp
  source/directives.cpp
  source/edits.cpp
  source/emitter.cpp
  source/expansion.cpp
  source/header_resolver.cpp
  source/inclusions.cpp
  source/inlining.cpp
  source/placement.cpp
  source/plain_macros.cpp
  source/reporter.cpp
  source/spelling.cpp
  source/text.cpp
  source/token_log.cpp
  source/walk.cpp
  tool/action.cpp
  tool/container_headers.cpp
  tool/invocation.cpp
  tool/main.cpp
  tool/options.cpp
  tool/output.cpp
  tool/rules.cpp
  tool/shortcuts.cpp)

recant_instrument_sources(analysing
  analysis/answers.cpp
  analysis/call.cpp
  analysis/call_cycles.cpp
  analysis/call_graph.cpp
  analysis/call_search.cpp
  analysis/change_kind.cpp
  analysis/changes.cpp
  analysis/changes_scan.cpp
  analysis/cheap_calls.cpp
  analysis/constants.cpp
  analysis/context.cpp
  analysis/copying.cpp
  analysis/counted_loops.cpp
  analysis/deep_copies.cpp
  analysis/erased.cpp
  analysis/evaluated.cpp
  analysis/exception_copies.cpp
  analysis/holders.cpp
  analysis/kernels.cpp
  analysis/library_exceptions.cpp
  analysis/locals.cpp
  analysis/open_checkpoints.cpp
  analysis/origins.cpp
  analysis/origins_of_calls.cpp
  analysis/ownership.cpp
  analysis/reach.cpp
  analysis/receiving.cpp
  analysis/shared_parts.cpp
  analysis/signature.cpp
  analysis/stores.cpp
  analysis/sweeps.cpp
  analysis/threading.cpp
  analysis/token_flow.cpp
  analysis/token_uses.cpp
  analysis/type_names.cpp
  analysis/variables.cpp
  analysis/vocabulary.cpp
  checks/anchor.cpp
  checks/border.cpp
  checks/checks.cpp
  checks/code_after_rollback.cpp
  checks/effects.cpp
  checks/global.cpp
  checks/global_change.cpp
  checks/global_write.cpp
  checks/hidden_state.cpp
  checks/inspection.cpp
  checks/isolation.cpp
  checks/library_call.cpp
  checks/lock.cpp
  checks/outside_local.cpp
  checks/outside_result.cpp
  checks/sole_owner.cpp
  checks/thread.cpp
  checks/thread_local.cpp
  checks/token_closed_twice.cpp
  checks/token_never_closed.cpp
  checks/token_sent.cpp
  checks/unseen_first_actor.cpp)
