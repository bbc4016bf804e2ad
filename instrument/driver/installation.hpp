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
  /// For rewritten source: the standard containers with write barriers. They only make it faster.
  [[nodiscard]] Words container_flags() const { return {"-isystem", prefix_ / "lib/recant/containers"}; }
  [[nodiscard]] Words archives() const { return runtime_files(".a") + optional_archives(); }
  /// These go last, after all that may use them.
  [[nodiscard]] Words last_libraries(bool is_static) const;
  /// These draw in all of the archives, and export it for plugins.
  [[nodiscard]] Words link_flags() const;

 private:
  [[nodiscard]] std::string part(const std::string& name) const;
  [[nodiscard]] Words runtime_files(const std::string& suffix) const;
  /// The linker takes from these only what the program uses.
  [[nodiscard]] Words optional_archives() const;

  std::filesystem::path prefix_;
  bool plain_;
  bool mpi_;
};

}  // namespace recant::driver
