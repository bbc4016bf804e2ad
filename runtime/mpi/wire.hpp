// The records that nodes send each other. A batch is a run of records.
#pragma once

#include <istream>
#include <ostream>
#include <recant/mpi/archive.hpp>
#include <streambuf>
#include <string>
#include <string_view>
#include <vector>

#include "actor/envelope.hpp"
#include "actor/outbox.hpp"
#include "mpi/cells.hpp"

namespace recant::mpi {

/// What a node does with the records that arrive.
class Addressee {
 public:
  virtual void take_envelope(runtime::Owned<runtime::Envelope> envelope) = 0;
  /// An actor that this node placed on the other is gone.
  virtual void take_release(Pid pid) = 0;
  virtual void take_quit(int status) = 0;
  /// Final lines, for node 0 to print.
  virtual void take_lines(std::size_t destination, std::string text) = 0;
  /// Comes before the record that carries the tag.
  virtual void take_final(const protocol::Tag& tag) = 0;

 protected:
  ~Addressee() = default;
};

/// Writes the records for one other node. Not thread-safe.
class Encoder : private std::streambuf {
 public:
  explicit Encoder(Cells& cells) : cells_(cells) {}

  /// Throws `CannotCross`, or what the user's own functions throw, and has then written nothing.
  void put_envelope(const runtime::Envelope& envelope);
  void put_release(Pid pid);
  void put_quit(int status);
  void put_lines(std::size_t destination, std::string_view text);
  void put_final(const protocol::Tag& tag);

  /// Swaps the records so far with `batch`, which is empty.
  void hand_over(std::string& batch) { bytes_.swap(batch); }

 private:
  enum class FinalTags : bool { omit, keep };

  std::streamsize xsputn(const char* bytes, std::streamsize size) override;
  template <class Plain>
  void put(const Plain& value);
  template <class Plain>
  void put_all(const std::vector<Plain>& values);
  void put_value(const runtime::Message& message);
  void put_tag(const protocol::Tag& tag);
  void put_tags(const protocol::TagSet& tags, FinalTags final_tags);
  void put_notification(const protocol::Notification& notification);

  Cells& cells_;
  std::string bytes_;
  std::ostream stream_{this};
  Writer writer_{stream_};
  /// The last tags on this link. In a long transaction each set repeats most of the one before.
  std::vector<protocol::Tag> tags_;
};

/// Reads the records of one other node, in order. Not thread-safe.
class Decoder : private std::streambuf {
 public:
  Decoder(Cells& cells, Addressee& addressee) : cells_(cells), addressee_(addressee) {}

  void read(std::string_view batch);

 private:
  template <class Plain>
  Plain get();
  template <class Plain>
  std::vector<Plain> get_all();
  runtime::Owned<runtime::Envelope> get_envelope();
  runtime::Owned<runtime::Message> get_message(runtime::Envelope::Kind kind);
  protocol::Tag get_tag();
  protocol::TagSet get_tags();
  protocol::Notification get_notification();

  Cells& cells_;
  Addressee& addressee_;
  std::istream stream_{this};
  Reader reader_{stream_};
  std::vector<protocol::Tag> tags_;
};

/// Throws what `put_envelope` would throw for a spawn of `job`.
void try_encoding(const detail::Job& job);

}  // namespace recant::mpi
