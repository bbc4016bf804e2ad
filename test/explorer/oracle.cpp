#include "oracle.hpp"

#include <algorithm>

namespace explorer {
namespace {

bool same_stream(const Mail& a, const Mail& b) {
  return a.from == b.from && a.to == b.to && a.urgent == b.urgent;
}

/// A rollback can still reach an open checkpoint, and a committed one whose commit it would undo while
/// leaving its `check`. This is the least such set, so commits that wait only for each other are not in it.
Set still_undecided(std::span<const Witness> actors) {
  Set undecided = 0;
  for (Set before = ~Set{0}; before != undecided;) {
    before = undecided;
    for (const Witness& actor : actors) {
      for (const Diary::Attempt& attempt : actor.diary->attempts) {
        const bool open = !attempt.past_at_commit;
        if (open || (*attempt.past_at_commit & ~attempt.past_at_check & undecided) != 0) {
          undecided |= attempt.checkpoint;
        }
      }
    }
  }
  return undecided;
}

std::vector<Mail> sent_to(const Witness& receiver, std::span<const Witness> actors) {
  std::vector<Mail> sent;
  for (const Witness& sender : actors) {
    for (const Mail& mail : sender.diary->sent) {
      if (mail.to == receiver.number) sent.push_back(mail);
    }
  }
  return sent;
}

/// Only an actor that is gone may miss the end of a stream.
void judge_delivery(const Witness& receiver, std::vector<Mail> expected) {
  std::vector<Mail> arrived = receiver.diary->received;
  arrived.insert(arrived.end(), receiver.unread.begin(), receiver.unread.end());
  for (const Mail& mail : arrived) {
    if (std::ranges::count(expected, mail) == 0) {
      throw Violation("ghost: " + receiver.name + " has a message twice, or one whose send was undone");
    }
    const auto next =
        std::ranges::find_if(expected, [&](const Mail& other) { return same_stream(mail, other); });
    if (*next != mail) throw Violation("order: " + receiver.name + " has a message but not an earlier one");
    expected.erase(next);
  }
  if (!expected.empty() && !receiver.gone)
    throw Violation("loss: a message to " + receiver.name + " is missing");
}

}  // namespace

std::size_t last_in_stream(std::span<const Mail> mails, const Mail& mail) {
  const auto last =
      std::find_if(mails.rbegin(), mails.rend(), [&](const Mail& other) { return same_stream(mail, other); });
  return last != mails.rend() ? last->serial : 0;
}

void judge_order(std::span<const Mail> mailbox) {
  for (std::size_t later = 1; later < mailbox.size(); ++later) {
    for (const Mail& earlier : mailbox.first(later)) {
      require(earlier.from != mailbox[later].from || earlier.serial < mailbox[later].serial,
              "order: a mailbox holds two messages of one sender the wrong way round");
    }
  }
}

void judge_rest(std::span<const Witness> actors, Set rolled_back) {
  for (const Witness& actor : actors) {
    if (actor.blocked) throw Violation("deadlock: " + actor.name + " never resumes");
  }
  for (const Witness& actor : actors) {
    if ((actor.diary->past & rolled_back) != 0) {
      throw Violation("orphan: " + actor.name + " keeps the effect of a checkpoint that was rolled back");
    }
  }
  for (const Witness& actor : actors) judge_delivery(actor, sent_to(actor, actors));
  const Set undecided = still_undecided(actors);
  for (const Witness& actor : actors) {
    if ((actor.unresolved & ~undecided) != 0) {
      throw Violation("leak: " + actor.name +
                      " holds a checkpoint for ever, though no rollback can reach it");
    }
  }
}

}  // namespace explorer
