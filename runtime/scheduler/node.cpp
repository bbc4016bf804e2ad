#include "scheduler/node.hpp"

namespace recant::runtime {

Node::Node(const Settings& settings, Transport* transport, std::uint32_t first_generation)
    : settings_(settings),
      transport_(transport),
      index_(transport != nullptr ? transport->node() : 0),
      stacks_(settings.stack_bytes, {}),
      actors_(*this, first_generation),
      addresses_(index_, count(), first_generation) {
  scheduler_ = settings.seed ? make_seeded_scheduler(*this, *settings.seed) : make_thread_scheduler(*this);
  observer_ = trace::observer_from_environment(
      {index_, count(), [this] { return scheduler_->now(); }, settings.seed.has_value()});
}

void Node::stop(int status) {
  if (stopped_.exchange(true)) return;
  quit_status_ = status;
  scheduler_->stop();
}

}  // namespace recant::runtime
