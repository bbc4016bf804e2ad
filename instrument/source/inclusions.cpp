#include "source/inclusions.hpp"

#include <clang/Lex/HeaderSearch.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace recant::instrument {

using namespace clang;
namespace path = llvm::sys::path;

bool is_in_standard_header(const SourceManager& sources, SourceLocation where) {
  // Both libstdc++ and libc++ keep their headers in such a folder.
  return sources.isInSystemHeader(where) &&
         sources.getFilename(sources.getExpansionLoc(where)).contains("/include/c++/");
}

class Inclusions::Listener : public PPCallbacks {
 public:
  explicit Listener(Inclusions& log) : log_(log) {}

  void InclusionDirective(SourceLocation hash, const Token& keyword, StringRef /*name*/, bool /*is_angled*/,
                          CharSourceRange /*name_range*/, OptionalFileEntryRef file,
                          StringRef /*search_path*/, StringRef /*relative_path*/, const Module* /*module*/,
                          bool /*imported*/, SrcMgr::CharacteristicKind kind) override {
    // The real compiler is given -imacros again, so it is not an inclusion to repeat.
    awaiting_entry_ = file && keyword.getIdentifierInfo()->getPPKeywordID() != tok::pp___include_macros;
    if (!file || !awaiting_entry_) return;
    // Below `#pragma GCC system_header`, which CMake's precompiled headers use, Clang calls every file a
    // system header.
    const FileID includer = log_.sources_.getFileID(hash);
    const bool system =
        isSystem(kind) && (!after_pragma_.contains(includer) || log_.is_in_system_folder(*file));
    log_.by_hash_[hash] = log_.inclusions_.size();
    log_.inclusions_.push_back({includer, *file, FileID(), system});
  }

  void FileChanged(SourceLocation where, FileChangeReason reason, SrcMgr::CharacteristicKind kind,
                   FileID /*previous*/) override {
    const FileID file = log_.sources_.getFileID(where);
    if (reason == SystemHeaderPragma && !in_system_folder_.contains(file)) after_pragma_.insert(file);
    if (reason != EnterFile || !std::exchange(awaiting_entry_, false)) return;
    Inclusion& inclusion = log_.inclusions_.back();
    inclusion.entered = file;
    log_.first_readings_.try_emplace(&inclusion.file.getFileEntry(), file);
    if (isSystem(kind)) (inclusion.in_system_folder ? in_system_folder_ : after_pragma_).insert(file);
  }

  void FileSkipped(const FileEntryRef& /*file*/, const Token& /*name*/,
                   SrcMgr::CharacteristicKind /*kind*/) override {
    awaiting_entry_ = false;
  }

 private:
  Inclusions& log_;
  bool awaiting_entry_ = false;
  std::set<FileID> in_system_folder_;
  std::set<FileID> after_pragma_;
};

Inclusions::Inclusions(Preprocessor& preprocessor)
    : preprocessor_(preprocessor), sources_(preprocessor.getSourceManager()) {
  preprocessor.addPPCallbacks(std::make_unique<Listener>(*this));
}

bool Inclusions::is_entry_point(FileID file) const {
  return file == sources_.getMainFileID() || file == preprocessor_.getPredefinesFileID();
}

/// Whether the includer has to be inlined, even if it is a system header.
bool Inclusions::must_be_inlined_with(const Inclusion& inclusion) const {
  const OptionalFileEntryRef includer = sources_.getFileEntryRefForID(inclusion.includer);
  if (!includer || is_recant_header(*includer)) return false;
  // Every file that includes <errno.h> gets Recant's, which says nothing about that file.
  if (is_recant_header(inclusion.file)) return path::extension(inclusion.file.getName()) == ".hpp";
  if (actor_libraries_.contains(inclusion.entered)) return true;
  // The real compiler does not know that it has seen a `#pragma once` file whose text was inlined.
  const FileID first = first_reading(inclusion.file);
  return actor_libraries_.contains(first) ||
         (is_user(first) && preprocessor_.getHeaderSearchInfo().getFileInfo(inclusion.file).isPragmaOnce);
}

void Inclusions::classify() {
  const OptionalFileEntryRef source = sources_.getFileEntryRefForID(sources_.getMainFileID());
  if (source) first_readings_[&source->getFileEntry()] = sources_.getMainFileID();
  user_files_.insert(sources_.getMainFileID());
  for (bool grew = true; grew;) {
    grew = false;
    for (const Inclusion& inclusion : llvm::reverse(inclusions_)) {
      if (must_be_inlined_with(inclusion)) grew |= actor_libraries_.insert(inclusion.includer).second;
    }
    for (const Inclusion& inclusion : inclusions_) {
      if (inclusion.entered.isInvalid() || is_recant_header(inclusion.file)) continue;
      if (!is_user(inclusion.includer) && !is_entry_point(inclusion.includer)) continue;
      if (!inclusion.in_system_folder || actor_libraries_.contains(inclusion.entered)) {
        grew |= user_files_.insert(inclusion.entered).second;
      }
    }
  }
}

bool Inclusions::is_user(SourceLocation where) const {
  return where.isValid() && is_user(sources_.getFileID(sources_.getExpansionLoc(where)));
}

bool Inclusions::is_recant_header(FileEntryRef file) const {
  const auto [known, is_new] = recant_headers_.try_emplace(&file.getFileEntry(), false);
  if (!is_new) return known->second;
  for (StringRef folder = path::parent_path(file.getName()); !folder.empty();
       folder = path::parent_path(folder)) {
    if (path::filename(folder) == "recant" && llvm::sys::fs::exists(folder + "/rt/prelude.hpp")) {
      known->second = true;
    }
  }
  return known->second;
}

bool Inclusions::is_in_system_folder(FileEntryRef file) const {
  // The innermost search folder that holds the file decides.
  size_t longest = 0;
  bool system = false;
  for (const DirectoryLookup& folder : preprocessor_.getHeaderSearchInfo().search_dir_range()) {
    const std::string prefix = folder.getName().rtrim('/').str() + "/";
    if (prefix.size() <= longest || !file.getName().starts_with(prefix)) continue;
    longest = prefix.size();
    system = folder.isSystemHeaderDirectory();
  }
  return system;
}

const Inclusion* Inclusions::at(SourceLocation hash) const {
  const auto found = by_hash_.find(hash);
  return found == by_hash_.end() ? nullptr : &inclusions_[found->second];
}

FileID Inclusions::first_reading(FileEntryRef file) const {
  return first_readings_.lookup(&file.getFileEntry());
}

std::vector<Inclusion> Inclusions::forced() const {
  std::vector<Inclusion> forced;
  llvm::copy_if(inclusions_, std::back_inserter(forced), [&](const Inclusion& inclusion) {
    return inclusion.includer == preprocessor_.getPredefinesFileID();
  });
  return forced;
}

}  // namespace recant::instrument
