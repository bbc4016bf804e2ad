// RECANT_CHECK=1: fails an actor that writes to the program's memory while it is not final.
//
// For as long as such code runs, that memory is write-protected: the globals of the program and its
// libraries, the blocks that its process code has allocated, and the stack of the caller of `run`. A write to
// something else on the same page, or by another thread, is let through for one instruction, under the
// processor's trap flag.
#pragma once

#include "image/process_blocks.hpp"

namespace recant::interpose {

/// Throws std::runtime_error where there is no such check.
void prepare_write_check(image::Bytes callers_stack);

/// For a signal handler, which may interrupt a thread between the start of the check and that of actor code.
class WriteCheckPause {
 public:
  WriteCheckPause();
  WriteCheckPause(const WriteCheckPause&) = delete;
  WriteCheckPause& operator=(const WriteCheckPause&) = delete;
  ~WriteCheckPause();

 private:
  bool was_trapping_;
};

}  // namespace recant::interpose
