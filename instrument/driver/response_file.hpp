#pragma once

#include "driver/words.hpp"

namespace recant::driver {

/// Replaces each `@FILE` with the words in it, as GCC does. One that cannot be read stays as it is.
Words expand_response_files(const Words& words);

/// The text of a response file that expands to `words`.
std::string response_file_text(const Words& words);

}  // namespace recant::driver
