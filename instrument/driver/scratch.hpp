#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace recant::driver {

/// A temporary folder, which goes with the object.
class Scratch {
 public:
  /// Beside `output` where possible, under a name that is the same each time, because a compiler cache hashes
  /// the path of the source and a sanitizer writes it into the object. Otherwise in TMPDIR.
  explicit Scratch(const std::optional<std::string>& output = std::nullopt);
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path_of(const std::filesystem::path& name) const { return folder_ / name; }

  /// Returns the path of the new file.
  [[nodiscard]] std::string write(const std::string& name, const std::string& text) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace recant::driver
