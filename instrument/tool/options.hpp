#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/Error.h>

#include <string>
#include <vector>

namespace recant::instrument {

struct Options {
  std::string source;
  std::string output = "-";
  std::string build_folder;       ///< Holds compile_commands.json; empty if the flags were given.
  std::string containers_folder;  ///< If set, there is no source: see container_headers.hpp.
  std::vector<std::string> flags;
  std::string answer;  ///< To --help or --version. If set, there is nothing else to do.
};

llvm::Expected<Options> parse_options(llvm::ArrayRef<const char*> arguments);

inline llvm::Error failure(const llvm::Twine& message) {
  return llvm::createStringError(llvm::inconvertibleErrorCode(), message);
}

}  // namespace recant::instrument
