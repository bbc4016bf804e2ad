#include "base/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <sstream>
#include <thread>

namespace recant::runtime {
namespace {

constexpr long long no_quota = std::numeric_limits<long long>::max();

/// A cgroup hierarchy that can limit the CPU.
struct CgroupMount {
  bool is_v2;
  std::string top_group;  ///< In a container the mount may show only a part of the hierarchy.
  std::string folder;
};

unsigned allowed_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return static_cast<unsigned>(CPU_COUNT(&cores));
  return std::max(1U, std::thread::hardware_concurrency());
}

bool lists_cpu(const std::string& controllers) {
  return ("," + controllers + ",").find(",cpu,") != std::string::npos;
}

/// mountinfo writes a space as \040.
std::string unescape_octal(std::string path) {
  for (auto at = path.find('\\'); at != std::string::npos && at + 4 <= path.size();
       at = path.find('\\', at + 1)) {
    path.replace(at, 4, 1, static_cast<char>(std::strtol(path.substr(at + 1, 3).c_str(), nullptr, 8)));
  }
  return path;
}

/// A line of mountinfo is "ID PARENT DEVICE TOP FOLDER OPTIONS... - TYPE SOURCE CONTROLLERS".
std::optional<CgroupMount> parse_cgroup_mount(const std::string& line) {
  if (line.find(" - cgroup") == std::string::npos) return std::nullopt;
  std::istringstream fields(line);
  std::string skipped;
  std::string top;
  std::string folder;
  fields >> skipped >> skipped >> skipped >> top >> folder;
  while (fields >> skipped && skipped != "-") continue;
  std::string type;
  std::string controllers;
  fields >> type >> skipped >> controllers;
  if (type != "cgroup2" && !lists_cpu(controllers)) return std::nullopt;
  return CgroupMount{type == "cgroup2", top == "/" ? "" : unescape_octal(top), unescape_octal(folder)};
}

/// The process's group, as a path below the mount's folder. A line of the file is "ID:CONTROLLERS:GROUP".
std::optional<std::string> own_cgroup(const std::string& root, const CgroupMount& mount) {
  std::ifstream file(root + "/proc/self/cgroup");
  std::string id;
  std::string controllers;
  std::string group;
  while (std::getline(file, id, ':') && std::getline(file, controllers, ':') && std::getline(file, group)) {
    if (mount.is_v2 ? id != "0" : !lists_cpu(controllers)) continue;
    const bool is_shown = (group + "/").starts_with(mount.top_group + "/") && !group.starts_with("/..");
    if (is_shown) return group.substr(mount.top_group.size());
  }
  return std::nullopt;
}

/// In cores. A group without a quota has "max" in v2, and -1 in v1.
long long cgroup_quota(const std::string& folder, bool is_v2) {
  long long quota = 0;
  long long period = 0;
  if (is_v2) {
    std::ifstream(folder + "/cpu.max") >> quota >> period;
  } else {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? (quota - 1) / period + 1 : no_quota;
}

/// The quota of each group above the process's own binds too.
long long tightest_quota(const std::string& root, const CgroupMount& mount) {
  long long cores = no_quota;
  const std::optional<std::string> own = own_cgroup(root, mount);
  if (!own) return cores;
  for (std::string folder = root + mount.folder + *own;; folder.resize(folder.rfind('/'))) {
    cores = std::min(cores, cgroup_quota(folder, mount.is_v2));
    if (folder.size() <= root.size() + mount.folder.size()) return cores;
  }
}

}  // namespace

std::optional<long long> cpu_quota(const std::string& root) {
  long long cores = no_quota;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    if (const auto mount = parse_cgroup_mount(line)) cores = std::min(cores, tightest_quota(root, *mount));
  }
  return cores == no_quota ? std::nullopt : std::optional(cores);
}

unsigned usable_cores(const std::string& root) {
  return static_cast<unsigned>(std::min<long long>(allowed_cores(), cpu_quota(root).value_or(no_quota)));
}

}  // namespace recant::runtime
