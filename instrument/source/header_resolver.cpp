#include "source/header_resolver.hpp"

#include <clang/Lex/HeaderSearch.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace recant::instrument {

using namespace clang;
namespace path = llvm::sys::path;

std::string absolute_header_name(StringRef file) {
  SmallString<256> absolute(file);
  if (llvm::sys::fs::make_absolute(absolute)) absolute = file;
  // A header name has no escapes.
  return (absolute.str().contains('"') ? "<" + absolute + ">" : "\"" + absolute + "\"").str();
}

std::string HeaderResolver::path_beside(FileID file, StringRef name) const {
  SmallString<256> beside = path::parent_path(unit_.sources.getFileEntryRefForID(file)->getName());
  path::append(beside, name);
  return beside.str().str();
}

OptionalFileEntryRef HeaderResolver::search(FileID includer, const HeaderName& name) const {
  FileManager& files = unit_.sources.getFileManager();
  if (path::is_absolute(name.path())) return files.getOptionalFileRef(name.path());
  if (!name.is_angled()) {
    if (auto beside = files.getOptionalFileRef(path_beside(includer, name.path()))) return beside;
  }
  const HeaderSearch& search = unit_.sema.getPreprocessor().getHeaderSearchInfo();
  const auto first = name.is_angled() ? search.angled_dir_begin() : search.search_dir_begin();
  for (const DirectoryLookup& folder : llvm::make_range(first, search.search_dir_end())) {
    if (auto found = files.getOptionalFileRef((folder.getName() + "/" + name.path()).str())) return found;
  }
  return std::nullopt;
}

/// The text to inline for a header that Clang did not read at the directive in question.
FileID HeaderResolver::text_of(FileEntryRef file) {
  if (const FileID first = unit_.inclusions.first_reading(file); first.isValid()) {
    return unit_.inclusions.is_user(first) ? first : FileID();
  }
  // Nothing in it is rewritten, but it may include a header that was.
  if (unit_.inclusions.is_in_system_folder(file) || unit_.inclusions.is_recant_header(file)) return {};
  const auto [known, is_new] = unread_.try_emplace(&file.getFileEntry());
  if (!is_new) return known->second;
  SourceManager& sources = unit_.context.getSourceManager();
  const auto bytes = sources.getFileManager().getBufferForFile(file);
  if (!bytes || (*bytes)->getBuffer().contains('\0')) return {};
  const FileID text = sources.createFileID(file, SourceLocation(), SrcMgr::C_User);
  if (directives_of(text).has_matched_branches) known->second = text;
  return known->second;
}

HeaderResolver::Header HeaderResolver::resolve(const Inclusion& inclusion) {
  if (inclusion.entered.isInvalid()) return {inclusion.file, text_of(inclusion.file), false};
  return {inclusion.file, unit_.inclusions.is_user(inclusion.entered) ? inclusion.entered : FileID(), true};
}

std::optional<HeaderResolver::Header> HeaderResolver::resolve(FileID includer, const Directive& directive) {
  const SourceLocation hash = unit_.sources.getComposedLoc(includer, directive.begin);
  if (const Inclusion* inclusion = unit_.inclusions.at(hash)) return resolve(*inclusion);
  if (directive.headers.empty() || directive.kind == Directive::Kind::include_next) return std::nullopt;
  const OptionalFileEntryRef file = search(includer, directive.headers.front());
  if (!file) return std::nullopt;
  return Header{*file, text_of(*file), false};
}

std::optional<std::string> HeaderResolver::respell(FileID includer, const HeaderName& name) const {
  if (name.is_angled() || path::is_absolute(name.path())) return std::nullopt;
  const std::string beside_includer = path_beside(includer, name.path());
  if (llvm::sys::fs::exists(beside_includer)) return absolute_header_name(beside_includer);
  // The real compiler searches the source's folder, which it would not have done from a header elsewhere.
  if (!llvm::sys::fs::exists(path_beside(unit_.sources.getMainFileID(), name.path()))) return std::nullopt;
  const OptionalFileEntryRef found = search(includer, name);
  return absolute_header_name(found ? found->getName() : beside_includer);
}

const Directives& HeaderResolver::directives_of(FileID file) {
  const auto [known, is_new] = directives_.try_emplace(unit_.sources.getFileEntryForID(file));
  if (is_new) known->second = scan_directives(unit_.sources, file, unit_.context.getLangOpts());
  return known->second;
}

}  // namespace recant::instrument
