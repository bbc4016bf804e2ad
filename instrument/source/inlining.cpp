#include "source/inlining.hpp"

#include <llvm/ADT/SetOperations.h>

namespace recant::instrument {

using namespace clang;

Inlining::Inlining(const Unit& unit, HeaderResolver& resolver, const Splices& splices)
    : unit_(unit), resolver_(resolver) {
  explore(unit.sources.getMainFileID(), splices);
  edited_.insert(nodes_.front().first);
  for (const Inclusion& forced : unit.inclusions.forced()) explore(resolver.resolve(forced).text, splices);
  spread(edited_, &Node::includers);
  llvm::set_subtract(left_, edited_);
  spread(left_, &Node::includes);
}

void Inlining::explore(FileID text, const Splices& splices) {
  using Kind = Directive::Kind;
  if (text.isInvalid() || !explored_.insert(text).second) return;
  const FileEntryRef entry = *unit_.sources.getFileEntryRefForID(text);
  const File file = &entry.getFileEntry();
  nodes_.insert({file, Node{entry.getName(), {}, {}}});
  if (splices.contains(text)) edited_.insert(file);
  int depth = 0;
  for (const Directive& directive : resolver_.directives_of(text).list) {
    if (directive.is_include_guard) continue;
    depth += static_cast<int>(directive.kind == Kind::open) - static_cast<int>(directive.kind == Kind::close);
    if (directive.kind == Kind::system_header || directive.kind == Kind::include_next) left_.insert(file);
    if (directive.kind != Kind::include && directive.kind != Kind::include_next) continue;
    const bool is_computed = directive.headers.empty();
    const std::optional<HeaderResolver::Header> header = resolver_.resolve(text, directive);
    const bool is_users = header && header->text.isValid();
    if (is_computed || (is_users && depth > 0)) left_.insert(file);
    if (!is_users) continue;
    explore(header->text, splices);
    const File included = &header->file.getFileEntry();
    if (is_computed) left_.insert(included);
    nodes_[file].includes.push_back(included);
    nodes_[included].includers.push_back(file);
  }
}

void Inlining::spread(Files& files, std::vector<File> Node::* edges) const {
  SmallVector<File> pending(files.begin(), files.end());
  while (!pending.empty()) {
    for (const File next : nodes_.find(pending.pop_back_val())->second.*edges) {
      if (files.insert(next).second) pending.push_back(next);
    }
  }
}

std::vector<std::string> Inlining::files() const {
  std::vector<std::string> names;
  for (const auto& [file, node] : nodes_) names.push_back(node.name.str());
  return names;
}

}  // namespace recant::instrument
