#include "actor/node.hpp"

namespace recant::runtime {
namespace {

constinit std::atomic<Node*> running_node = nullptr;

}  // namespace

Node* current_node() { return running_node; }
void set_current_node(Node* node) { running_node = node; }

Node::Node(const Settings& settings, Transport* transport, std::uint32_t first_generation,
           MakeScheduler& make_scheduler)
    : settings_(settings),
      transport_(transport),
      index_(transport != nullptr ? transport->node() : 0),
      stacks_(settings.stack_bytes ? StackPool::Sizes{*settings.stack_bytes} : StackPool::Sizes::by_default(),
              {}),
      actors_(*this, first_generation),
      addresses_(index_, count(), first_generation) {
  scheduler_ = make_scheduler(*this);
  observer_ = trace::observer_from_environment(
      {index_, count(), [this] { return scheduler_->now(); }, settings.seed.has_value()});
}

void Node::stop(int status) {
  if (stopped_.exchange(true)) return;
  quit_status_ = status;
  scheduler_->stop();
}

}  // namespace recant::runtime
