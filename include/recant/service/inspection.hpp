// Looks into a running service. See docs/debugging.md.
#pragma once

#include <string>

namespace recant {

/// A line for each actor of this node: what it waits for, the length of its mailbox, and the age of each of
/// its open checkpoints. Empty outside a run. Any code may call it, on any thread. It blocks that thread
/// while the actors answer.
[[nodiscard]] std::string list_actors();

/// From now on that signal makes the process write the list to standard error. Throws std::system_error if
/// the signal cannot be caught.
void list_actors_on(int signal_number);

}  // namespace recant
