#include <algorithm>

#include "mpi/mpi.hpp"

namespace recant::mpi {
namespace {

bool belongs_to_system(const Module& module) {
  const std::string& path = module.path;
  return path.starts_with("/lib") || path.starts_with("/usr/lib") || path.starts_with("linux-");
}

}  // namespace

std::string agree_on_modules(const Group& group, const std::vector<Module>& own) {
  const auto entry = [](const Module& module) { return '<' + module.identity + '>'; };
  std::string own_list;
  for (const Module& module : own) own_list += entry(module);
  const std::vector<std::string> lists = gather(group, own_list);

  std::vector<Module>& shared = shared_modules();
  std::string problem;
  for (const Module& module : own) {
    const auto lacking = std::ranges::find_if(
        lists, [&](const std::string& list) { return list.find(entry(module)) == std::string::npos; });
    if (lacking == lists.end()) {
      shared.push_back(module);
    } else if (problem.empty() && !belongs_to_system(module)) {
      problem = "nodes " + std::to_string(group.node) + " and " + std::to_string(lacking - lists.begin()) +
                " run different binaries" + (module.path.empty() ? "" : " of '" + module.path + "'") +
                "; start the same build on every node";
    }
  }
  std::ranges::stable_sort(shared, {}, [&](const Module& module) { return lists[0].find(entry(module)); });

  for (std::string& found : gather(group, problem)) {
    if (!found.empty()) return std::move(found);
  }
  return {};
}

}  // namespace recant::mpi
