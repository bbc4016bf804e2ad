// Closing a checkpoint that is already committed.
//
// Two branches may exclude each other in ways that the graph does not show, so a path from one close to
// another is not enough: either every path to the second comes from a commit, or every path from the commit
// leads to it.
#include "checks/rules.hpp"
#include "source/invariant.hpp"

namespace recant::instrument {

namespace {

void report_second_close(Program& program, const TokenEvent& first, const TokenEvent& second) {
  program.unit.reporter.report(
      {.where = second.stmt->getBeginLoc(),
       .text = "the checkpoint " + quoted(*second.token) +
               " is closed twice; after commit() it can be neither committed nor rolled back, so close it "
               "once on "
               "each path, or take a new one with check()",
       .range = second.stmt->getSourceRange(),
       .notes = {{first.stmt->getBeginLoc(), &first == &second ? "the loop has already committed it here"
                                                               : "it is already committed here"}}});
}

}  // namespace

void check_closed_twice(Program& program, const TokenFlow& flow) {
  for (const TokenEvent* event : flow.events()) {
    if (event->kind != TokenEvent::commit && event->kind != TokenEvent::rollback) continue;
    if (const Neighbours before = flow.before(*event); before.are_all({TokenEvent::commit})) {
      invariant(!before.events.empty(), "a commit on every path is an event");
      report_second_close(program, *before.events.front(), *event);
    }
    if (event->kind != TokenEvent::commit) continue;
    if (const Neighbours after = flow.after(*event);
        after.are_all({TokenEvent::commit, TokenEvent::rollback})) {
      invariant(!after.events.empty(), "a close on every path is an event");
      report_second_close(program, *event, *after.events.front());
    }
  }
}

}  // namespace recant::instrument
