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
  return flags + split(configuration::sanitizer, ';');
}

Words Installation::runtime_files(const std::string& suffix) const {
  Words files;
  if (mpi_) files.push_back(part("lib/librecant-mpi" + suffix));
  if (!plain_) files.push_back(part("lib/librecant-recovery" + suffix));
  files.push_back(part("lib/librecant-actor" + suffix));
  return files;
}

Words Installation::system_libraries() const {
  return mpi_ ? split(configuration::mpi_libraries, ';') : Words{};
}

Words Installation::link_flags() const {
  Words files = runtime_files(".link");
  if (!plain_) files.push_back(part("lib/librecant-thread-locals.link"));
  Words flags = {"-pthread"};
  for (const std::string& file : files) flags.push_back("--for-linker=@" + file);
  return flags;
}

}  // namespace recant::driver
