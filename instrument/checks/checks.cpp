#include "checks/checks.hpp"

#include "checks/effect.hpp"
#include "checks/rules.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

class Checks : public Rule {
 public:
  Checks(const Unit& unit, CallGraph& graph) : unit_(unit), graph_(graph) {}

  void finish() override {
    Program program(unit_, graph_);
    check_effects(program);
    check_unseen_first_actors(program);
    announce_library_calls(program);
    check_isolation(program);
    check_sole_owners(program);
    check_outside_locals(program);
    check_outside_results(program);
    check_tokens_sent(program);
    for (const FunctionDecl* function : program.graph.user_functions()) {
      const TokenFlow flow(*function);
      check_closed_twice(program, flow);
      check_never_closed(program, *function, flow);
    }
    check_code_after_rollback(program);
  }

 private:
  const Unit& unit_;
  CallGraph& graph_;
};

}  // namespace

std::unique_ptr<Rule> apply_checks(const Unit& unit, CallGraph& graph) {
  return std::make_unique<Checks>(unit, graph);
}

}  // namespace recant::instrument
