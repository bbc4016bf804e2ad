#include "source/text.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Format.h>
#include <llvm/Support/Path.h>

namespace recant::instrument {

using namespace clang;

std::string string_literal(StringRef text) {
  const llvm::UTF8* start = text.bytes_begin();
  const bool is_utf8 = llvm::isLegalUTF8String(&start, text.bytes_end()) != 0;
  std::string literal = "\"";
  llvm::raw_string_ostream out(literal);
  for (const unsigned char c : text) {
    const bool starts_trigraph = c == '?' && literal.back() == '?';
    if (c == '"' || c == '\\' || starts_trigraph) {
      out << '\\' << c;
    } else if (llvm::isPrint(static_cast<char>(c)) || (is_utf8 && c >= 0x80)) {
      out << c;
    } else {
      out << llvm::format("\\%03o", c);
    }
  }
  return literal + '"';
}

StringRef presumed_name(const SourceManager& sources, SourceLocation where) {
  const StringRef name = sources.getPresumedLoc(where).getFilename();
  // Clang alone puts "./" before a header found beside a source that was named without a folder.
  const StringRef source = sources.getBufferName(sources.getLocForStartOfFile(sources.getMainFileID()));
  return !source.contains('/') && name.starts_with("./") ? name.drop_front(2) : name;
}

std::string line_directive(const SourceManager& sources, SourceLocation where) {
  return "#line " + std::to_string(sources.getPresumedLineNumber(where)) + " " +
         string_literal(presumed_name(sources, where));
}

}  // namespace recant::instrument
