// Standard output and error, as actors see them. What an actor writes is gathered into whole lines, and each
// line goes through the outbox. Process code writes straight through.
#pragma once

#include <cstdio>
#include <iosfwd>

namespace recant::runtime {

struct Actor;

/// While it lives, std::cout, std::cerr, std::clog, stdout and stderr are the holding streams.
class OutputCapture {
 public:
  OutputCapture();
  OutputCapture(const OutputCapture&) = delete;
  OutputCapture& operator=(const OutputCapture&) = delete;
  ~OutputCapture();
};

bool is_holding(const std::streambuf* buffer);
/// The holding stream for standard output or error, given either it or the real one. Otherwise null.
std::FILE* holding_file_for(const std::FILE* file);

/// Submits what the running actor has written of its last lines. Call it as actor code.
void finish_lines(Actor& actor);

/// Writes out what it safely can of the output that is final, when the process is about to end.
void flush_before_exit() noexcept;

}  // namespace recant::runtime
