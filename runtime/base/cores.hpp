#pragma once

#include <optional>
#include <string>

namespace recant::runtime {

// These look for /proc and the cgroups under `root`.

/// The cores' worth of time that the process's cgroups allow, if they set a limit. A part counts as one.
std::optional<long long> cpu_quota(const std::string& root);

/// How many threads this process can run at once.
unsigned usable_cores(const std::string& root = "");

}  // namespace recant::runtime
