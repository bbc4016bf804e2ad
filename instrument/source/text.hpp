#pragma once

#include <clang/Basic/SourceManager.h>

#include <string>

namespace recant::instrument {

/// `text` as a C++ string literal, whatever bytes it holds.
std::string string_literal(llvm::StringRef text);

/// The file name that __FILE__ gives at `where`.
llvm::StringRef presumed_name(const clang::SourceManager& sources, clang::SourceLocation where);

/// A #line directive, without a line break, that gives the next line the file and number of `where`.
std::string line_directive(const clang::SourceManager& sources, clang::SourceLocation where);

}  // namespace recant::instrument
