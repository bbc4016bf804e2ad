#pragma once

#include <clang/Frontend/DependencyOutputOptions.h>
#include <llvm/Support/Error.h>

#include "tool/action.hpp"

namespace recant::instrument {

/// Writes the rewritten source whole or not at all, and never over one of its inputs.
llvm::Error write_source(const std::string& path, const Rewritten& rewritten);

/// Writes the depfile that `options` ask for, if any. It also names `tool`, so that a new rewriter rebuilds.
llvm::Error write_depfile(const clang::DependencyOutputOptions& options, const Rewritten& rewritten,
                          const std::string& tool);

/// After a refusal, removes what an earlier run wrote to `path`. Any other file stays.
void remove_stale_output(const std::string& path);

}  // namespace recant::instrument
