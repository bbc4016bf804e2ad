#include "source/placement.hpp"

#include <clang/Lex/Lexer.h>

#include <map>

#include "source/expansion.hpp"
#include "source/spelling.hpp"

namespace recant::instrument {
namespace {

using namespace clang;

/// The line breaks in `text`, each with the backslash that continues a macro definition.
std::string line_breaks_in(StringRef text) {
  std::string breaks;
  for (size_t at = text.find('\n'); at != StringRef::npos; at = text.find('\n', at + 1)) {
    breaks += text.take_front(at).rtrim('\r').ends_with("\\") ? "\\\n" : "\n";
  }
  return breaks;
}

class Placer {
 public:
  explicit Placer(const Unit& unit) : unit_(unit), sources_(unit.sources), edits_(unit.edits.sorted()) {}

  Splices run() {
    find_sites();
    choose_macros_to_write_out();
    std::set<SiteKey> placed;
    for (size_t i = 0; i < edits_.size(); ++i) {
      if (touches_written_out_macro(edits_[i]) || sites_[i].isInvalid()) {
        place_on_tokens(edits_[i]);
      } else if (placed.insert(key_of(i)).second) {
        place_on_text(edits_[i], sites_[i]);
      }
    }
    write_out_macros();
    return splices();
  }

 private:
  /// All that happens at one offset of a file, in the order of the fields.
  struct Point {
    std::string closers;
    std::string openers;
    std::string replacement;
    unsigned replaced = 0;
  };

  using SiteKey = std::tuple<SourceLocation, SourceLocation, StringRef, StringRef>;

  [[nodiscard]] SiteKey key_of(size_t i) const {
    return {sites_[i].getBegin(), sites_[i].getEnd(), edits_[i].before, edits_[i].after};
  }

  /// A site is good only if every copy of its text asked for the same edit.
  void find_sites() {
    const Spelling spelling(unit_);
    std::map<SiteKey, unsigned> requests;
    for (size_t i = 0; i < edits_.size(); ++i) {
      sites_.push_back(spelling.site_of(edits_[i]).value_or(SourceRange()));
      ++requests[key_of(i)];
    }
    for (size_t i = 0; i < edits_.size(); ++i) {
      if (requests[key_of(i)] < spelling.copies_of(sites_[i].getBegin())) sites_[i] = {};
    }
  }

  [[nodiscard]] SourceLocation location_of(TokenIndex token) const {
    return unit_.tokens.all()[token].getLocation();
  }
  [[nodiscard]] SourceLocation invocation_of(TokenIndex token) const {
    return sources_.getExpansionLoc(location_of(token));
  }

  [[nodiscard]] static llvm::SmallVector<TokenIndex, 2> changed_ends(const Edit& edit) {
    llvm::SmallVector<TokenIndex, 2> ends;
    if (!edit.before.empty() || edit.kind == Edit::Kind::replacement) ends.push_back(edit.first);
    if (!edit.after.empty() || edit.kind == Edit::Kind::replacement) ends.push_back(edit.last);
    return ends;
  }

  [[nodiscard]] bool touches_written_out_macro(const Edit& edit) const {
    return llvm::any_of(changed_ends(edit),
                        [&](TokenIndex end) { return written_out_.count(invocation_of(end)); });
  }

  void choose_macros_to_write_out() {
    for (bool grew = true; grew;) {
      grew = false;
      for (size_t i = 0; i < edits_.size(); ++i) {
        if (sites_[i].isValid() && !touches_written_out_macro(edits_[i])) continue;
        for (const TokenIndex end : changed_ends(edits_[i])) {
          if (location_of(end).isMacroID()) grew |= written_out_.try_emplace(invocation_of(end), end).second;
        }
      }
    }
  }

  [[nodiscard]] SourceLocation past(SourceLocation token) const {
    return Lexer::getLocForEndOfToken(token, 0, sources_, unit_.context.getLangOpts());
  }

  // Edits come outer first, so an opener goes after those already there and a closer before them.
  void open(SourceLocation token, const std::string& text) { points_[token].openers += text; }
  void close(SourceLocation token, const std::string& text) { points_[past(token)].closers.insert(0, text); }

  void replace(SourceRange range, std::string text, bool keep_lines) {
    Point& point = points_[range.getBegin()];
    point.replaced = sources_.getFileOffset(past(range.getEnd())) - sources_.getFileOffset(range.getBegin());
    point.replacement = std::move(text);
    if (keep_lines) {
      point.replacement += line_breaks_in({sources_.getCharacterData(range.getBegin()), point.replaced});
    }
  }

  void place_on_text(const Edit& edit, SourceRange site) {
    if (edit.kind == Edit::Kind::replacement) {
      replace(site, edit.before, true);
    } else {
      open(site.getBegin(), edit.before);
      close(site.getEnd(), edit.after);
    }
  }

  void place_on_tokens(const Edit& edit) {
    if (edit.kind == Edit::Kind::replacement) {
      for (TokenIndex token = edit.first; token <= edit.last; ++token) {
        replace_token(token, token == edit.first ? edit.before : "");
      }
      return;
    }
    if (location_of(edit.first).isFileID()) open(location_of(edit.first), edit.before);
    if (location_of(edit.last).isFileID()) close(location_of(edit.last), edit.after);
    token_edits_[edit.first].before += edit.before;
    token_edits_[edit.last].after.insert(0, edit.after);
  }

  void replace_token(TokenIndex token, const std::string& text) {
    if (location_of(token).isFileID()) {
      replace(location_of(token), text, true);
    } else {
      token_edits_[token].replacement = text;
      written_out_.try_emplace(invocation_of(token), token);
    }
  }

  void write_out_macros() {
    for (auto [name, first] : written_out_) {
      while (first > 0 && invocation_of(first - 1) == name) --first;
      replace({name, unit_.tokens.invocation_at(name).last}, write_out_macro(unit_, first, token_edits_),
              false);
    }
  }

  [[nodiscard]] Splices splices() const {
    Splices result;
    for (const auto& [where, point] : points_) {
      const auto [file, offset] = sources_.getDecomposedLoc(where);
      std::string text = point.closers + point.openers + point.replacement;
      if (text.empty() && point.replaced == 0) continue;
      // `case 1:` and `::recant`, or `return` and a name, must not run together.
      const char previous = offset == 0 ? ' ' : sources_.getBufferData(file)[offset - 1];
      if (!text.empty() && would_join(previous, text.front())) text.insert(0, " ");
      result[file].push_back({offset, point.replaced, std::move(text)});
    }
    return result;
  }

  static bool would_join(char left, char right) {
    return (left == ':' && right == ':') ||
           (isAsciiIdentifierContinue(left) && isAsciiIdentifierContinue(right));
  }

  const Unit& unit_;
  const SourceManager& sources_;
  std::vector<Edit> edits_;
  std::vector<SourceRange> sites_;  ///< Of each edit; invalid where it has none.
  std::map<SourceLocation, TokenIndex>
      written_out_;  ///< Macro uses by their name, each with one of its tokens.
  TokenEdits token_edits_;
  std::map<SourceLocation, Point> points_;
};

}  // namespace

Splices place_edits(const Unit& unit) { return Placer(unit).run(); }

}  // namespace recant::instrument
