#pragma once

#include <map>
#include <optional>
#include <string>

#include "source/directives.hpp"
#include "source/unit.hpp"

namespace recant::instrument {

/// Finds the header that a directive names, also in branches that Clang did not take and GCC may.
class HeaderResolver {
 public:
  struct Header {
    clang::FileEntryRef file;
    clang::FileID text;    ///< What to inline; invalid if the header stays an #include.
    bool entered = false;  ///< Clang read it at this very directive.
  };

  explicit HeaderResolver(const Unit& unit) : unit_(unit) {}

  std::optional<Header> resolve(clang::FileID includer, const Directive& directive);
  Header resolve(const Inclusion& inclusion);

  /// How the emitted file must name a header for the search to end as it did from `includer`, which lies in
  /// another folder. None if the name can stay.
  [[nodiscard]] std::optional<std::string> respell(clang::FileID includer, const HeaderName& name) const;

  const Directives& directives_of(clang::FileID file);

 private:
  [[nodiscard]] std::string path_beside(clang::FileID file, llvm::StringRef name) const;
  [[nodiscard]] clang::OptionalFileEntryRef search(clang::FileID includer, const HeaderName& name) const;
  clang::FileID text_of(clang::FileEntryRef file);

  const Unit& unit_;
  std::map<const clang::FileEntry*, Directives> directives_;
  llvm::DenseMap<const clang::FileEntry*, clang::FileID> unread_;
};

/// The path of `file` from the root, in quotes, as an #include takes it.
std::string absolute_header_name(llvm::StringRef file);

}  // namespace recant::instrument
