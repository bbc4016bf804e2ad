// Standard output and error, as actors see them. What an actor writes is gathered into whole lines, and each
// line goes through the outbox. Process code writes straight through.
#pragma once

#include <cstdio>
#include <iosfwd>

namespace recant::runtime {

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

}  // namespace recant::runtime
