#pragma once

namespace recant {

/// The place of a call in the user's source. Only the rewriter supplies one: a call without a site is plain.
struct Site {
  const char* file = nullptr;
  int line = 0;
};

}  // namespace recant
