#pragma once

#include <filesystem>

#include "driver/options.hpp"

namespace recant::driver {

/// Recant's other parts, which are found relative to the driver so that an install can be moved.
class Installation {
 public:
  /// Throws `Error` if the options ask for a part that was not built.
  explicit Installation(const Options& options);

  [[nodiscard]] std::string rewriter() const { return part("bin/recant-instrument"); }
  [[nodiscard]] Words compile_flags() const;
  /// These go after the user's objects and libraries.
  [[nodiscard]] Words libraries() const;
  [[nodiscard]] Words link_flags() const;

 private:
  [[nodiscard]] std::string part(const char* name) const;

  std::filesystem::path prefix_;
  bool plain_;
  bool mpi_;
};

}  // namespace recant::driver
