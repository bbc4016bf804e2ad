#pragma once

#include <cstddef>
#include <cstdint>
#include <recant/pid.hpp>
#include <string>
#include <string_view>

#include "protocol/flat_queue.hpp"
#include "protocol/tag.hpp"

namespace recant::net {

/// What a connection has received: a log with a cursor. Bytes stay until the read that took them is final.
///
/// The reads that are not final form a stack, in which each has all the open tags of those below it. So
/// whatever undoes one undoes those above it too, and the cursor can simply go back.
class Input {
 public:
  using ReadId = std::uint64_t;

  void append(std::string_view bytes);
  [[nodiscard]] std::string_view unread() const { return std::string_view(log_).substr(cursor_ - start_); }
  /// The place of `unread` in the stream.
  [[nodiscard]] std::uint64_t cursor() const { return cursor_; }
  [[nodiscard]] std::size_t unfinished_bytes() const {
    return reads_.empty() ? 0 : cursor_ - reads_[0].begin;
  }

  /// False while another actor's read may be undone without an actor with these `tags` being undone too.
  [[nodiscard]] bool is_turn_of(Pid reader, const protocol::TagSet& tags) const;
  /// Moves the cursor, in the reader's turn. Unless the result is zero, `confirm` or `undo` must follow.
  ReadId take(std::size_t count, Pid reader, const protocol::TagSet& tags);
  void confirm(ReadId read);
  void undo(ReadId read);

 private:
  struct Read {
    ReadId id;
    Pid reader;
    protocol::TagSet tags;
    std::uint64_t begin;
  };

  void drop_final_bytes();

  std::string log_;
  std::uint64_t start_ = 0;  ///< The place of `log_` in the stream.
  std::uint64_t cursor_ = 0;
  protocol::FlatQueue<Read> reads_;
  ReadId last_id_ = 0;
};

}  // namespace recant::net
