// What the rewriter emits for a line that an actor may or may not reach.
#include <mutex>
#include <recant/rt/prelude.hpp>
#include <set>
#include <utility>

#include "calls/calls.hpp"

namespace recant::rt {

using namespace runtime;

namespace {

void warn_once(Site site, const char* problem) {
  static std::mutex mutex;
  static auto& warned = *new std::set<std::pair<std::string_view, int>>;  // Used until the process ends.
  const std::scoped_lock lock(mutex);
  if (warned.emplace(site.file, site.line).second) report(located(site, std::string("warning: ") + problem));
}

}  // namespace

bool in_actor_code() noexcept {
  const Actor* const actor = running_actor();
  return actor != nullptr && actor->in_actor_code();
}

void forbid_in_actor(Site site, const char* problem) {
  if (in_actor_code()) fail(site, problem);
}

void warn_in_actor(Site site, const char* problem) noexcept {
  using Place = std::pair<const char*, int>;
  static constinit thread_local Place last_warned;
  const Place place{site.file, site.line};
  if (last_warned == place || !in_actor_code()) return;
  last_warned = place;

  const ProcessCode process;
  or_exit([&] { warn_once(site, problem); });
}

}  // namespace recant::rt
