#pragma once

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/MapVector.h>

#include <string>
#include <vector>

#include "source/header_resolver.hpp"
#include "source/placement.hpp"

namespace recant::instrument {

/// Decides which of the user's headers are inlined: all but those that are better left to the real compiler.
///
/// A header is left, with all below it, if nothing in them is edited and it makes choices of its own: it has
/// a conditional or computed #include, or calls itself a system header. The configuration headers of vendored
/// libraries are like that.
class Inlining {
 public:
  Inlining(const Unit& unit, HeaderResolver& resolver, const Splices& splices);

  [[nodiscard]] bool inlines(const HeaderResolver::Header& header) const {
    return header.text.isValid() && !left_.contains(&header.file.getFileEntry());
  }

  /// Every file of the user's that some compiler may read, the source first.
  [[nodiscard]] std::vector<std::string> files() const;

 private:
  using File = const clang::FileEntry*;
  using Files = llvm::DenseSet<File>;

  struct Node {
    llvm::StringRef name;
    std::vector<File> includes;
    std::vector<File> includers;
  };

  void explore(clang::FileID text, const Splices& splices);
  void spread(Files& files, std::vector<File> Node::* edges) const;

  const Unit& unit_;
  HeaderResolver& resolver_;
  llvm::MapVector<File, Node> nodes_;
  llvm::DenseSet<clang::FileID> explored_;
  Files edited_;
  Files left_;
};

}  // namespace recant::instrument
