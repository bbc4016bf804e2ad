#include "driver/scratch.hpp"

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include "driver/words.hpp"

namespace recant::driver {
namespace {

namespace fs = std::filesystem;

fs::path make_random_folder() {
  std::error_code unusable;
  const fs::path parent = fs::temp_directory_path(unusable);
  std::string folder = (unusable ? "/tmp" : parent) / "recant-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr)
    throw Error("cannot create '" + folder + "': " + std::strerror(errno));
  return folder;
}

/// A folder that already exists is not ours to use or to remove.
fs::path make_folder_beside(const std::string& output) {
  std::error_code error;
  const bool is_device = fs::is_other(output, error) || output.starts_with("/dev/");
  // The name must not look like a flag or a response file, nor hold the separator of a prefix map.
  const bool is_usable =
      !is_device && output.find_first_of("-@") != 0 && output.find('=') == std::string::npos;
  const fs::path folder = output + ".recant";
  return is_usable && fs::create_directory(folder, error) ? folder : make_random_folder();
}

}  // namespace

Scratch::Scratch(const std::optional<std::string>& output)
    : folder_(output ? make_folder_beside(*output) : make_random_folder()) {}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& text) const {
  std::string path = path_of(name);
  if (!(std::ofstream(path) << text << std::flush)) throw Error("cannot write '" + path + "'");
  return path;
}

}  // namespace recant::driver
