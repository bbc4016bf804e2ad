#pragma once

#include <cstddef>
#include <streambuf>

#include "effects/lines.hpp"

namespace recant::runtime {

/// Takes what a standard stream prints. It has no put area, so several threads may use it at once.
template <class Char>
class HoldingBuffer : public std::basic_streambuf<Char> {
 public:
  explicit HoldingBuffer(std::size_t index) : destination(index) {}

  std::size_t destination;

 protected:
  using Traits = std::char_traits<Char>;

  std::streamsize xsputn(const Char* text, std::streamsize size) override {
    return write_to_destination(destination, {text, static_cast<std::size_t>(size)}, false) ? size : 0;
  }

  typename Traits::int_type overflow(typename Traits::int_type character) override {
    if (Traits::eq_int_type(character, Traits::eof())) return 0;
    const Char text = Traits::to_char_type(character);
    return xsputn(&text, 1) == 1 ? character : Traits::eof();
  }

  int sync() override { return flush_destination(destination) ? 0 : -1; }
};

}  // namespace recant::runtime
