// The rules that report on their own. Those about effects are in effect.hpp.
#pragma once

#include "analysis/program.hpp"
#include "analysis/token_flow.hpp"

namespace recant::instrument {

void check_isolation(Program& program);
void check_sole_owners(Program& program);
void check_outside_locals(Program& program);
void check_outside_results(Program& program);

void check_unseen_first_actors(Program& program);
void announce_library_calls(Program& program);

void check_tokens_sent(Program& program);
void check_closed_twice(Program& program, const TokenFlow& flow);
void check_never_closed(Program& program, const clang::FunctionDecl& function, const TokenFlow& flow);
void check_code_after_rollback(Program& program);

}  // namespace recant::instrument
