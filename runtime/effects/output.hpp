// Standard output and error, as actors see them. What an actor writes is gathered into whole lines, and each
// line goes through the outbox. Process code writes straight through.
#pragma once

#include <cstddef>
#include <cstdio>

namespace recant::runtime {

/// While it lives, stdout, stderr, std::cout, std::cerr, std::clog and their wide twins are the holding
/// streams.
class OutputCapture {
 public:
  OutputCapture();
  OutputCapture(const OutputCapture&) = delete;
  OutputCapture& operator=(const OutputCapture&) = delete;
  ~OutputCapture();
};

bool is_capturing();
/// True if somebody may be watching standard output on a terminal.
bool is_watched();

/// During a capture, the holding stream for standard output or error, given either it or the real one. Later,
/// only given itself. Otherwise null.
std::FILE* holding_file_for(const std::FILE* file);
/// The index of a holding stream's destination.
std::size_t index_of(const std::FILE* holding);

}  // namespace recant::runtime
