#include "base/failures.hpp"

#include <algorithm>

#include "base/address.hpp"
#include "base/base.hpp"

namespace recant::runtime {

void Failures::add(Pid pid, std::string who, std::string error, std::size_t watchers) {
  const std::scoped_lock lock(mutex_);
  kept_.emplace(pid, Failure{std::move(who), std::move(error), watchers});
  oldest_first_.push_back(pid);
  if (kept_.size() > most_kept) forget_oldest();
}

void Failures::forget_oldest() {
  const auto oldest = kept_.extract(oldest_first_.front());
  oldest_first_.pop_front();
  if (oldest.mapped().needs_report()) report(oldest.mapped().line());
  forgot_unwatched_ |= oldest.mapped().watchers == 0;
  const Address address = Address::of(oldest.key());
  forgotten_.try_emplace(address.slot, address.generation, 0).first->second.second = address.generation;
}

void Failures::add_of_process(std::string_view who, std::string_view error) {
  const std::scoped_lock lock(mutex_);
  has_any_of_process_ = true;
  report(std::string(who) + " failed: " + std::string(error));
}

std::string Failures::error_of(Pid pid) {
  const std::scoped_lock lock(mutex_);
  if (const auto found = kept_.find(pid); found != kept_.end()) return found->second.error;
  const Address address = Address::of(pid);
  const auto range = forgotten_.find(address.slot);
  if (range == forgotten_.end() || address.generation < range->second.first ||
      address.generation > range->second.second)
    return {};
  return "it may have failed, but so many actors have failed since that its error is no longer known";
}

void Failures::watch(Pid pid) {
  const std::scoped_lock lock(mutex_);
  if (const auto found = kept_.find(pid); found != kept_.end()) ++found->second.watchers;
}

void Failures::unwatch(Pid pid) {
  const std::scoped_lock lock(mutex_);
  if (const auto found = kept_.find(pid); found != kept_.end()) --found->second.watchers;
}

void Failures::report_if_unwatched(Pid pid) {
  const std::scoped_lock lock(mutex_);
  const auto found = kept_.find(pid);
  if (found == kept_.end() || !found->second.needs_report()) return;
  found->second.is_reported = true;
  report(found->second.line());
}

std::vector<std::string> Failures::unreported() {
  const std::scoped_lock lock(mutex_);
  std::vector<std::string> lines;
  for (const auto& [pid, failure] : kept_) {
    if (failure.needs_report()) lines.push_back(failure.line());
  }
  return lines;
}

bool Failures::has_unwatched() {
  const std::scoped_lock lock(mutex_);
  return forgot_unwatched_ ||
         std::ranges::any_of(kept_, [](const auto& kept) { return kept.second.watchers == 0; });
}

bool Failures::has_any_of_process() {
  const std::scoped_lock lock(mutex_);
  return has_any_of_process_;
}

}  // namespace recant::runtime
