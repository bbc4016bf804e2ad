#include "source/emitter.hpp"

#include <llvm/Support/SaveAndRestore.h>

#include "source/copier.hpp"
#include "source/inlining.hpp"
#include "source/text.hpp"

namespace recant::instrument {
namespace {

using namespace clang;
using Kind = Directive::Kind;

constexpr StringRef preamble = R"(#include <recant/rt/prelude.hpp>  // rewritten by recant-instrument
#include <recant/rt/forms.hpp>
)";

/// How much text may be inlined a second time, for compilers that take other branches than Clang. Without a
/// limit, the conditional includes of a library such as Boost multiply into gigabytes.
constexpr size_t repeat_limit = 4 << 20;

class Emitter {
 public:
  Emitter(const Unit& unit, const Splices& splices)
      : unit_(unit), sources_(unit.sources), splices_(splices) {}

  Emitted run() {
    out_ = preamble;
    for (const Inclusion& inclusion : unit_.inclusions.forced()) {
      const HeaderResolver::Header header = resolver_.resolve(inclusion);
      if (inlining_.inlines(header)) {
        inline_header(header);
      } else {
        write_line("#include " + absolute_header_name(header.file.getName()));
      }
    }
    write_file(sources_.getMainFileID());
    for (const std::string& line : unit_.edits.appended()) write_line(line);
    return {std::move(out_), inlining_.files()};
  }

 private:
  /// One branch of a conditional that is being copied; the outermost stands for the whole unit.
  struct Branch {
    llvm::DenseSet<const FileEntry*> inlined;  ///< Headers that whoever gets here has certainly seen.
    bool shifted_lines = false;                ///< A compiler that skips the branch skips its #line too.
  };

  void write_line(const Twine& line) {
    if (out_.back() != '\n') out_ += '\n';
    out_ += line.str() + '\n';
  }

  void resume_at(FileID file, unsigned offset) {
    write_line(line_directive(sources_, sources_.getComposedLoc(file, offset)));
    branches_.back().shifted_lines = true;
  }

  std::string once_macro(FileID file) {
    const auto number = once_numbers_.try_emplace(sources_.getFileEntryForID(file), once_numbers_.size() + 1);
    return "RECANT_ONCE_" + std::to_string(number.first->second);
  }

  void write_file(FileID file) {
    const StringRef text = sources_.getBufferData(file);
    const auto splices = splices_.find(file);
    Copier copier(text, splices == splices_.end() ? ArrayRef<Splice>() : ArrayRef(splices->second), out_);
    open_files_.push_back(sources_.getFileEntryForID(file));
    resume_at(file, 0);
    for (const Directive& directive : resolver_.directives_of(file).list) {
      copier.copy_to(directive.begin);
      if (!copier.has_passed(directive.begin)) write_directive(file, directive, copier);
    }
    copier.copy_to(text.size());
    if (text.rtrim("\r\n").ends_with("\\")) out_ += "\n\n";  // or it would continue into the next file
    open_files_.pop_back();
  }

  void write_directive(FileID file, const Directive& directive, Copier& copier) {
    if (directive.kind == Kind::include || directive.kind == Kind::include_next) {
      write_include(file, directive, copier);
    } else if (directive.kind == Kind::once || directive.kind == Kind::system_header) {
      // Neither pragma means anything in a main file.
      if (directive.kind == Kind::once) write_line("#define " + once_macro(file));
      resume_at(file, copier.skip_line_break(directive.end));
    } else {
      copy_directive(file, directive, copier);
      follow_conditional(file, directive, copier);
    }
  }

  void copy_directive(FileID file, const Directive& directive, Copier& copier) {
    for (const HeaderName& name : directive.headers) {
      const std::optional<std::string> respelled = resolver_.respell(file, name);
      if (!respelled) continue;
      copier.copy_to(name.offset);
      out_ += *respelled;
      copier.skip_to(name.offset + name.text.size());
    }
    copier.copy_to(directive.end);
  }

  void follow_conditional(FileID file, const Directive& directive, Copier& copier) {
    if (directive.is_include_guard) return;
    if (directive.kind == Kind::open) branches_.emplace_back();
    if (directive.kind != Kind::branch && directive.kind != Kind::close) return;
    const bool shifted = branches_.back().shifted_lines;
    branches_.back().inlined.clear();
    if (directive.kind == Kind::close && branches_.size() > 1) branches_.pop_back();
    if (shifted) resume_at(file, copier.skip_line_break(directive.end));
  }

  void write_include(FileID file, const Directive& directive, Copier& copier) {
    const std::optional<HeaderResolver::Header> header = resolver_.resolve(file, directive);
    const bool is_inlined = header && inlining_.inlines(*header);
    if (!is_inlined && !(header && depends_on_place(file, directive, header->file))) {
      copy_directive(file, directive, copier);
      return;
    }
    if (is_inlined) {
      inline_header(*header);
    } else {
      write_line("#include " + absolute_header_name(header->file.getName()));
    }
    resume_at(file, copier.skip_line_break(directive.end));
  }

  /// A main file has no "next", and a name that a macro gives cannot be respelled.
  [[nodiscard]] bool depends_on_place(FileID file, const Directive& directive, FileEntryRef header) const {
    const DirectoryEntryRef folder = sources_.getFileEntryRefForID(file)->getDir();
    const bool lies_beside = file != sources_.getMainFileID() && header.getDir() == folder;
    return directive.kind == Kind::include_next || (directive.headers.empty() && lies_beside);
  }

  /// A header that Clang skipped is written again, unless every compiler is sure to skip it too.
  [[nodiscard]] bool is_redundant(const HeaderResolver::Header& header) const {
    if (header.entered && !is_repeating_) return false;
    const FileEntry* file = &header.file.getFileEntry();
    return (!header.entered && llvm::is_contained(open_files_, file)) ||
           llvm::any_of(branches_, [&](const Branch& branch) { return branch.inlined.contains(file); });
  }

  void inline_header(const HeaderResolver::Header& header) {
    if (is_redundant(header)) return;
    const llvm::SaveAndRestore repeating(is_repeating_, is_repeating_ || !header.entered);
    const Directives& directives = resolver_.directives_of(header.text);
    if (directives.is_included_once) branches_.back().inlined.insert(&header.file.getFileEntry());
    const bool is_outermost = open_files_.size() <= 1;
    if (is_outermost) mark_for_clang("1");
    if (directives.has_pragma_once) write_line("#ifndef " + once_macro(header.text));
    if (is_repeating_) repeated_bytes_ += header.file.getSize();
    if (is_repeating_ && repeated_bytes_ > repeat_limit) {
      write_line("#include " + absolute_header_name(header.file.getName()));
    } else {
      write_file(header.text);
    }
    if (directives.has_pragma_once) write_line("#endif");
    if (is_outermost) mark_for_clang("2");
  }

  /// Clang warns about unused inline functions and constants unless a line marker says that they are in a
  /// header. GCC has no such warnings, and with -Wpedantic it rejects line markers.
  void mark_for_clang(StringRef enter_or_leave) {
    write_line("#ifdef __clang__");
    if (!std::exchange(has_markers_, true))
      write_line("#pragma clang diagnostic ignored \"-Wgnu-line-marker\"");
    write_line("# 1 \"\" " + enter_or_leave + "\n#endif");
  }

  const Unit& unit_;
  const SourceManager& sources_;
  const Splices& splices_;
  HeaderResolver resolver_{unit_};
  Inlining inlining_{unit_, resolver_, splices_};
  std::string out_;
  std::vector<const FileEntry*> open_files_;
  std::vector<Branch> branches_{1};
  llvm::DenseMap<const FileEntry*, unsigned> once_numbers_;
  size_t repeated_bytes_ = 0;
  bool is_repeating_ = false;
  bool has_markers_ = false;
};

}  // namespace

Emitted emit(const Unit& unit, const Splices& splices) { return Emitter(unit, splices).run(); }

bool is_emitted(StringRef text) { return text.starts_with(preamble.split('\n').first); }

}  // namespace recant::instrument
