#pragma once

#include <vector>

#include "catalogue.hpp"
#include "isolation_oracle.hpp"

namespace explorer {

/// What one move of an actor does.
struct Outcome {
  const Actor* actor = nullptr;
  std::vector<Envelope*> posted;
  News learned;              ///< What it has written to cells.
  Set rolled_back = 0;       ///< By a call of `rollback`.
  Set undone_by = 0;         ///< The checkpoint that was blamed for restoring the actor.
  Set printed = 0;           ///< The past of the output that was confirmed, or that needed no holding.
  Set restarted = 0;         ///< By the protocol.
  bool has_retried = false;  ///< That was for more than a join.
  Set declared = 0;          ///< An isolated transaction that has begun.
  std::optional<Receipt> receipt;
  std::optional<Ending> ending;
};

/// The protocol's host for one move of one actor. It keeps account of every image, message and output, and
/// throws `Violation` when the protocol breaks the contract of `protocol::Host`.
class StrictHost final : public protocol::Host {
 public:
  StrictHost(Catalogue& catalogue, Actor& actor, Outcome& outcome)
      : catalogue_(catalogue), actor_(actor), outcome_(outcome) {}

  void post(Envelope envelope, protocol::ActorId to);
  /// Requires that the history and the mailbox refer to exactly what has not been disposed of.
  void audit() const;

  protocol::Mailbox& mailbox() override { return actor_.mailbox; }
  void notify(protocol::ActorId to, protocol::Notification notification) override;
  [[nodiscard]] protocol::ActorId self() const override { return actor_.self; }
  [[nodiscard]] bool is_idle() const override;
  [[nodiscard]] bool shares_node_with(protocol::ActorId other) const override;
  void make_final(protocol::Cell& cell) override;
  protocol::Image* save() override;
  void restore(protocol::Image* image, const protocol::Tag& cause) override;
  void will_restart(const protocol::Tag& tag, protocol::Restart why) override;
  void discard(protocol::Image& image) override;
  void discard(protocol::Message& message) override;
  void confirm(protocol::UndoRecord& undo_record) override;
  void undo(protocol::UndoRecord& undo_record) override;

 private:
  Catalogue& catalogue_;
  Actor& actor_;
  Outcome& outcome_;
};

}  // namespace explorer
