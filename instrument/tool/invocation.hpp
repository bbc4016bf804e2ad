#pragma once

#include <clang/Frontend/CompilerInvocation.h>

#include <memory>
#include <string>

#include "tool/options.hpp"

namespace recant::instrument {

/// Fills in the flags from the compilation database, and moves to the folder that they are relative to.
llvm::Error adopt_compile_command(Options& options);

/// How Clang parses the source so as to see what the real compiler sees. Flags that Clang does not know are
/// ignored, and its warnings are off. `tool` is the path of this program.
llvm::Expected<std::shared_ptr<clang::CompilerInvocation>> make_invocation(const Options& options,
                                                                           const std::string& tool);

}  // namespace recant::instrument
