// Nearly all of a run goes into the standard library's headers, most of whose functions a program never
// calls. These shortcuts leave user code and other libraries as they are. In theory they could make valid
// code fail to parse, so a parse that fails is repeated without them.
#pragma once

#include <clang/Frontend/CompilerInstance.h>

namespace recant::instrument {

/// Makes Clang parse a function template of the standard library only if it is instantiated, and ask
/// `ASTConsumer::shouldSkipFunctionBody` about other functions.
void take_shortcuts(clang::CompilerInstance& compiler);

/// Whether no rule needs the body of `decl`. A standard function that is no template cannot call user code,
/// and the rules know what it does from its name and signature.
bool can_skip_body(const clang::Decl& decl);

}  // namespace recant::instrument
