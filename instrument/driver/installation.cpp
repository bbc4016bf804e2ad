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

std::string Installation::part(const char* name) const {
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
  return flags + split(configuration::sanitizer, ';');
}

Words Installation::libraries() const {
  Words libraries;
  if (mpi_) libraries.push_back(part("lib/librecant-mpi.a"));
  if (!plain_) libraries.push_back(part("lib/librecant-recovery.a"));
  libraries.push_back(part("lib/librecant-actor.a"));
  if (mpi_) libraries += split(configuration::mpi_libraries, ';');
  return libraries;
}

Words Installation::link_flags() const {
  Words flags = {"-pthread"};
  if (mpi_) flags.emplace_back("-Wl,-u,recant_mpi");
  if (!plain_) flags += split(configuration::recovery_link_options, ';');
  return flags;
}

}  // namespace recant::driver
