#include "driver/installation.hpp"

#include "configuration.hpp"

namespace recant::driver {

Installation::Installation(const Options& options)
    : prefix_(std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path()),
      plain_(options.plain),
      mpi_(options.mpi) {
  if (mpi_ && std::string_view(configuration::mpi_libraries).empty()) {
    throw Error(
        "--mpi: this Recant was built without MPI. Install MPI (libopenmpi-dev), and build Recant again");
  }
}

std::string Installation::part(const std::string& name) const {
  std::string path = prefix_ / name;
  if (std::filesystem::exists(path)) return path;
  throw Error("'" + path +
              "' is missing. Recant's bin/, include/ and lib/ must be installed and moved together");
}

Words Installation::compile_flags() const {
  Words flags = {"-fstack-clash-protection", "-isystem", part("include/recant/compat")};
  // Naming /usr/include would move it before the C++ library, whose #include_next would then fail.
  if (prefix_ != "/usr") flags += {"-isystem", part("include")};
  if (mpi_) flags.emplace_back("-DRECANT_MPI");
  return flags + split(configuration::missing_library_flags, ';') + split(configuration::sanitizer, ';');
}

Words Installation::runtime_files(const std::string& suffix) const {
  Words files;
  if (mpi_) files.push_back(part("lib/librecant-mpi" + suffix));
  if (!plain_) files.push_back(part("lib/librecant-recovery" + suffix));
  files.push_back(part("lib/librecant-actor" + suffix));
  return files;
}

Words Installation::optional_archives() const {
  Words files;
  for (const std::string& name : split(configuration::optional_libraries, ';')) {
    const std::filesystem::path file = prefix_ / ("lib/librecant-" + name + ".a");
    if (std::filesystem::exists(file)) files.push_back(file);
  }
  return files;
}

Words Installation::last_libraries(bool is_static) const {
  Words libraries = optional_archives();
  std::filesystem::path sqlite = configuration::sqlite_library;
  if (is_static) sqlite.replace_extension(".a");
  // A program that stores nothing must link on a machine without SQLite.
  if (sqlite.is_absolute() && std::filesystem::exists(sqlite)) {
    libraries += {"-Wl,--push-state,--as-needed", sqlite, "-Wl,--pop-state"};
  }
  return mpi_ ? libraries + split(configuration::mpi_libraries, ';') : libraries;
}

Words Installation::link_flags() const {
  Words files = runtime_files(".link");
  if (!plain_) files.push_back(part("lib/librecant-thread-locals.link"));
  Words flags = {"-pthread"};
  for (const std::string& file : files) flags.push_back("--for-linker=@" + file);
  return flags;
}

}  // namespace recant::driver
