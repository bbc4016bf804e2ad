#pragma once

#include <algorithm>
#include <string>

#include "source/placement.hpp"

namespace recant::instrument {

/// Copies a file's text piece by piece, making its splices on the way.
class Copier {
 public:
  Copier(llvm::StringRef text, llvm::ArrayRef<Splice> splices, std::string& out)
      : text_(text), splices_(splices), out_(out), done_(text.starts_with("\xEF\xBB\xBF") ? 3 : 0) {}

  void copy_to(unsigned end) {
    for (; !splices_.empty() && splices_.front().offset <= end; splices_ = splices_.drop_front()) {
      const Splice& splice = splices_.front();
      out_ += text_.slice(done_, splice.offset);
      out_ += splice.text;
      skip_to(splice.offset + splice.length);
    }
    out_ += text_.slice(done_, end);
    skip_to(end);
  }

  void skip_to(unsigned end) { done_ = std::max(done_, end); }
  [[nodiscard]] bool has_passed(unsigned offset) const { return done_ > offset; }

  /// Skips the line break at `end`, and returns the offset of the next line.
  unsigned skip_line_break(unsigned end) {
    skip_to(std::min<size_t>(text_.size(), end + (text_.substr(end).starts_with("\r\n") ? 2 : 1)));
    return done_;
  }

 private:
  llvm::StringRef text_;
  llvm::ArrayRef<Splice> splices_;
  std::string& out_;
  unsigned done_;
};

}  // namespace recant::instrument
