#pragma once

namespace recant::runtime {
class ActorThreads;
}  // namespace recant::runtime

namespace recant::interpose {

/// Null unless actor code started this thread.
runtime::ActorThreads* threads_of_this_one() noexcept;

/// True in actor code, and in the function of a thread that it started.
bool allocates_for_actor() noexcept;
/// True if `address` is in the memory of the actor that such code belongs to.
bool is_own_memory(const void* address) noexcept;

/// What the C library keeps for this thread is searched for loans in between.
void add_thread_roots();
void remove_thread_roots();

}  // namespace recant::interpose
