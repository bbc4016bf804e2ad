#include "recovery/claims.hpp"

#include <algorithm>

#include "actor/posting.hpp"
#include "actor/running.hpp"
#include "recovery/recovery.hpp"

namespace recant::runtime {
namespace {

constexpr std::size_t most_missed = 64;
/// A claim has to wait its turn, so it is given more time than a conflict.
constexpr int patience_for_claims = 8;

}  // namespace

void ActorRecovery::note_missed(const protocol::Tag& probed) {
  const protocol::Message* const message = actor_.mailbox.find_tagged(probed);
  if (message == nullptr) return;
  std::vector<Claims::Missed>& missed = claims_.missed;
  std::erase_if(missed, [&](const Claims::Missed& old) { return old.owner == probed->id.owner; });
  if (missed.size() == most_missed) missed.erase(missed.begin());
  missed.push_back({probed->id.owner, message->type});
}

void ActorRecovery::note_unreached(const protocol::Cell& stalled, const protocol::Probe& probe) {
  std::vector<protocol::ActorId>& unreached = claims_.unreached;
  if (stalled.age.stalls == 0) unreached.clear();
  for (const protocol::ActorId actor : probe.unreached) {
    if (std::ranges::count(unreached, actor) == 0) unreached.push_back(actor);
  }
}

void ActorRecovery::claim_unreached(std::uint64_t serial, protocol::Age age, Site site) {
  if (claims_.unreached.empty() || actor_.must_stop()) return;
  or_exit([&] {
    for (const protocol::ActorId to : claims_.unreached)
      actor_.node->post(make_claim(actor_.pid, Pid::from_bits(to), serial, participant_.send(to)));
  });
  claims_.checkpoint = serial;
  claims_.unanswered = claims_.unreached.size();
  block(actor_, Wait::Kind::sleep, site, deadline_after(actor_, patience_for_claims * patience_with(age)));
  cancel_timer(actor_);
  claims_.checkpoint = 0;
}

void ActorRecovery::take_claim(Owned<Message> claim) {
  if (claim->is_doomed() || claim->tags.empty()) return;  // Its transaction is over.
  const auto missed = std::ranges::find(claims_.missed, claim->from.bits(), &Claims::Missed::owner);
  if (missed == claims_.missed.end()) return answer_claim(*actor_.node, *claim);
  claim->type = missed->type;
  actor_.mailbox.deliver(*claim.release());
}

void ActorRecovery::take_claimed(std::uint64_t serial) {
  if (serial != claims_.checkpoint || !find_open(serial) || --claims_.unanswered > 0) return;
  end_sleep();
  claims_.checkpoint = 0;
}

}  // namespace recant::runtime
