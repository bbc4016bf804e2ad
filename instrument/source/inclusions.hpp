#pragma once

#include <clang/Lex/Preprocessor.h>
#include <llvm/ADT/DenseMap.h>

#include <set>
#include <vector>

namespace recant::instrument {

/// Whether `where` is in a header of the C++ standard library. It may be asked during the parse.
bool is_in_standard_header(const clang::SourceManager& sources, clang::SourceLocation where);

/// An #include that the preprocessor carried out.
struct Inclusion {
  clang::FileID includer;
  clang::FileEntryRef file;
  clang::FileID entered;  ///< Invalid if an include guard or `#pragma once` made Clang skip the file.
  bool in_system_folder = false;
};

/// Who included what, and which files are the user's: those that are rewritten and inlined.
///
/// A header is the user's if the user includes it from outside the system folders, or if it includes Recant,
/// as an installed library of actors does. Recant's own headers never are.
class Inclusions {
 public:
  /// Starts to listen. The object must outlive the parse.
  explicit Inclusions(clang::Preprocessor& preprocessor);
  /// Decides which files are the user's, once the parse is over.
  void classify();

  [[nodiscard]] bool is_user(clang::SourceLocation where) const;
  [[nodiscard]] bool is_user(clang::FileID file) const { return user_files_.contains(file); }
  [[nodiscard]] bool is_recant_header(clang::FileEntryRef file) const;
  [[nodiscard]] bool is_in_system_folder(clang::FileEntryRef file) const;

  /// The inclusion whose `#` is at `hash`; null if it is in a branch that Clang did not take.
  [[nodiscard]] const Inclusion* at(clang::SourceLocation hash) const;
  /// The first time that Clang read `file`; invalid if it never did.
  [[nodiscard]] clang::FileID first_reading(clang::FileEntryRef file) const;
  /// Those made by `-include`.
  [[nodiscard]] std::vector<Inclusion> forced() const;
  [[nodiscard]] const std::vector<Inclusion>& all() const { return inclusions_; }

 private:
  class Listener;

  [[nodiscard]] bool is_entry_point(clang::FileID file) const;
  [[nodiscard]] bool must_be_inlined_with(const Inclusion& inclusion) const;

  clang::Preprocessor& preprocessor_;
  const clang::SourceManager& sources_;
  std::vector<Inclusion> inclusions_;
  llvm::DenseMap<clang::SourceLocation, size_t> by_hash_;
  llvm::DenseMap<const clang::FileEntry*, clang::FileID> first_readings_;
  // Not DenseSets, whose empty key is the invalid FileID.
  std::set<clang::FileID> user_files_;
  std::set<clang::FileID> actor_libraries_;
  mutable llvm::DenseMap<const clang::FileEntry*, bool> recant_headers_;
};

}  // namespace recant::instrument
