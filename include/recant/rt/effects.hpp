// What the rewriter puts around input and output. All of it does nothing in process code. Like the prelude,
// it includes no standard header.
#pragma once

#include <recant/site.hpp>

#pragma GCC visibility push(default)
namespace recant::rt {

/// Waits until the actor is final, before a call on a file, a socket or the process.
void settle_before_io(Site site);

/// The same before a read of standard input. It also shows a prompt that has no newline yet.
void settle_before_input(Site site);

/// `ios` is a `std::basic_ios<char>` about to be used. Output to a standard stream is held, and changes to
/// its format are undone with the actor. A string stream of the actor needs nothing. Any other stream
/// settles.
void before_stream_use(Site site, void* ios);

/// `file` is a `FILE` about to be used. Returns the one to use in its place: the holding stream for standard
/// output and error, however early the pointer was taken. For any other it settles.
void* before_file_use(Site site, void* file);

/// Finds the `std::basic_ios` in a stream without naming it: it is the class that declares `rdstate`.
template <class State, class Ios, class Stream>
Ios& ios_of(State (Ios::* /*member*/)() const, Stream& used) noexcept {
  return used;
}

template <class Stream>
void before_use_of(Site site, Stream& used) {
  if constexpr (sizeof(used.fill()) == 1) {
    before_stream_use(site, &ios_of(&Stream::rdstate, used));
  } else {
    settle_before_io(site);
  }
}

template <class Stream>
Stream&& stream(Site site, Stream&& used) {
  before_use_of(site, used);
  return static_cast<Stream&&>(used);
}

template <class File>
File* file(Site site, File* used) {
  return static_cast<File*>(before_file_use(site, used));
}

}  // namespace recant::rt
#pragma GCC visibility pop
