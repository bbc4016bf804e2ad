#include "tool/output.hpp"

#include <llvm/ADT/SetVector.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>

#include "source/emitter.hpp"
#include "tool/options.hpp"

namespace recant::instrument {
namespace {

namespace fs = llvm::sys::fs;
using llvm::StringRef;

/// A pipe or a device cannot be replaced by renaming, and a link should not be.
llvm::Error write_in_place(const std::string& path, StringRef text) {
  std::error_code error;
  llvm::raw_fd_ostream out(path, error);
  if (error) return llvm::errorCodeToError(error);
  out << text;
  out.flush();
  error = out.error();
  out.clear_error();
  return llvm::errorCodeToError(error);
}

llvm::Error write_by_renaming(const std::string& path, StringRef text) {
  llvm::Expected<fs::TempFile> file = fs::TempFile::create(path + ".%%%%%%.tmp");
  if (!file) return file.takeError();
  if (llvm::Error error = write_in_place(file->TmpName, text))
    return joinErrors(std::move(error), file->discard());
  return file->keep(path);
}

llvm::Error write_file(const std::string& path, StringRef text, const Rewritten& rewritten) {
  const fs::file_type type = fs::get_file_type(path, false);
  const bool exists = type != fs::file_type::file_not_found && type != fs::file_type::status_error;
  for (const Input& input : rewritten.inputs) {
    if (exists && fs::equivalent(path, input.path))
      return failure("will not overwrite the input '" + path + "'");
  }
  const bool is_special = path == "-" || (exists && type != fs::file_type::regular_file);
  if (llvm::Error error = is_special ? write_in_place(path, text) : write_by_renaming(path, text)) {
    return failure("cannot write '" + path + "': " + toString(std::move(error)));
  }
  return llvm::Error::success();
}

std::string escaped_for_make(StringRef path) {
  std::string escaped;
  for (size_t i = 0; i < path.size(); ++i) {
    if (path[i] == ' ') escaped.append(i - path.take_front(i).rtrim('\\').size() + 1, '\\');
    if (path[i] == '#') escaped += '\\';
    if (path[i] == '$') escaped += '$';
    escaped += path[i];
  }
  return escaped;
}

}  // namespace

llvm::Error write_source(const std::string& path, const Rewritten& rewritten) {
  return write_file(path, rewritten.text, rewritten);
}

llvm::Error write_depfile(const clang::DependencyOutputOptions& options, const Rewritten& rewritten,
                          const std::string& tool) {
  if (options.OutputFile.empty()) return llvm::Error::success();
  llvm::SetVector<StringRef> files;
  for (const Input& input : rewritten.inputs) {
    if (!input.is_system || options.IncludeSystemHeaders) {
      files.insert(llvm::sys::path::remove_leading_dotslash(input.path));
    }
  }
  files.insert(tool);
  std::string text = llvm::join(options.Targets, " ") + ":";
  for (const StringRef file : files) text += " \\\n  " + escaped_for_make(file);
  text += "\n";
  if (options.UsePhonyTargets) {
    for (const StringRef file : llvm::drop_begin(files)) text += escaped_for_make(file) + ":\n";
  }
  return write_file(options.OutputFile, text, rewritten);
}

void remove_stale_output(const std::string& path) {
  if (fs::get_file_type(path, false) != fs::file_type::regular_file) return;
  const auto old = llvm::MemoryBuffer::getFile(path);
  if (old && is_emitted((*old)->getBuffer())) std::ignore = fs::remove(path);
}

}  // namespace recant::instrument
