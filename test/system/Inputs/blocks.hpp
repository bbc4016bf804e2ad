// The ways to run some work under a checkpoint. Each logs "undone" where nothing may ever be seen.
#pragma once

#include <functional>
#include <recant/actor.hpp>
#include <stdexcept>
#include <string>

#include "member.hpp"

using Work = std::function<void()>;

struct Abandoned : std::runtime_error {
  Abandoned(const std::string& text, std::vector<long> kept)
      : runtime_error(text), numbers(std::move(kept)) {}
  std::vector<long> numbers;
};

inline std::string long_text(long number) {
  return "too long to fit inside a string: " + std::to_string(number);
}

inline void committed(const Work& work) {
  const recant::Transaction transaction;
  work();
}

/// The work is done, and then undone for good.
inline void abandoned(Member& member, const Work& work) {
  const auto before = member.mark();
  try {
    const recant::Transaction transaction;
    work();
    member.say("undone");
    throw Abandoned(long_text(before.first), {before.first, 7});
  } catch (const Abandoned& exception) {
    require(exception.what() == long_text(before.first) && exception.numbers.at(0) == before.first,
            "an exception crosses the rollback");
    require(member.mark() == before, "an aborted Transaction restores the state");
  }
}

/// The work is done up to three times, and stands once.
inline void retried(Member& member, const Work& work) {
  const int failures = member.dice.one_in(4) ? 2 : static_cast<int>(member.dice.below(2));
  const auto before = member.mark();
  const recant::Checkpoint checkpoint = recant::check();
  require(member.mark() == before, "a rollback restores the state");
  if (checkpoint.attempt() > 0) {
    const auto reason = checkpoint.reason<std::string>();
    const bool is_injected = failures == 0;  // RECANT_INJECT turns a first commit into a rollback.
    require(is_injected ? !reason : reason == long_text(checkpoint.attempt()),
            "a reason crosses the rollback");
    member.dice.next();  // The next attempt goes another way.
  }
  work();
  if (checkpoint.attempt() < failures) {
    member.say("undone");
    recant::rollback(checkpoint, long_text(checkpoint.attempt() + 1));
  }
  recant::commit(checkpoint);
}

/// Commits the older of two checkpoints first. A rollback of the newer reopens it, and may then undo it too.
inline void out_of_order(Member& member, const Work& work) {
  const unsigned rollbacks = member.dice.below(3);
  const recant::Checkpoint older = recant::check();
  work();
  const recant::Checkpoint newer = recant::check();
  if (rollbacks == 2 && newer.attempt() == 1 && older.attempt() == 0) recant::rollback(older);
  recant::commit(older);
  work();
  if (rollbacks > 0 && newer.attempt() == 0) {
    member.say("undone");
    recant::rollback(newer);
  }
  recant::commit(newer);
}

/// Checkpoints are taken and restored while an exception is being handled.
inline void in_handler(Member& member, const Work& work) {
  const long number = member.mark().first;
  try {
    throw std::runtime_error(long_text(number));
  } catch (const std::runtime_error& exception) {
    work();
    require(exception.what() == long_text(number), "an exception lives until its handler ends");
  }
}

/// Picks one of the ways in which the work stands in the end.
inline void somehow(Member& member, const Work& work) {
  const unsigned way = member.dice.below(4);
  if (way == 0) return work();
  if (way == 1) return retried(member, work);
  committed(work);
}
