// A file stream is closed, and often flushed, by a destructor that stands nowhere in the source. But every
// std::filebuf reaches the system through these members of std::__basic_file, which libstdc++ defines out of
// line. Settling here covers destructors and libraries alike. What is still in the buffer is the actor's
// state.
#include <fstream>
#include <recant/rt/effects.hpp>

#include "interpose/interpose.hpp"

namespace {

using File = std::__basic_file<char>;
using recant::interpose::Next;
using std::streamoff;
using std::streamsize;

constinit Next<File*(File*, const char*, std::ios::openmode, int)> real_open(
    "_ZNSt12__basic_fileIcE4openEPKcSt13_Ios_Openmodei");
constinit Next<File*(File*)> real_close("_ZNSt12__basic_fileIcE5closeEv");
constinit Next<streamsize(File*, const char*, streamsize)> real_write("_ZNSt12__basic_fileIcE6xsputnEPKcl");
constinit Next<streamsize(File*, const char*, streamsize, const char*, streamsize)> real_write_two(
    "_ZNSt12__basic_fileIcE8xsputn_2EPKclS2_l");
constinit Next<streamsize(File*, char*, streamsize)> real_read("_ZNSt12__basic_fileIcE6xsgetnEPcl");
constinit Next<streamoff(File*, streamoff, std::ios::seekdir)> real_seek(
    "_ZNSt12__basic_fileIcE7seekoffElSt12_Ios_Seekdir");

template <class Function, class... Args>
auto after_settling(Next<Function>& real, Args... arguments) {
  recant::rt::settle_before_io({});
  return (*real)(arguments...);
}

}  // namespace

File* File::open(const char* name, ios_base::openmode mode, int protection) {
  return after_settling(real_open, this, name, mode, protection);
}

File* File::close() { return is_open() ? after_settling(real_close, this) : nullptr; }

streamsize File::xsputn(const char* text, streamsize size) {
  return after_settling(real_write, this, text, size);
}

streamsize File::xsputn_2(const char* first, streamsize first_size, const char* second,
                          streamsize second_size) {
  return after_settling(real_write_two, this, first, first_size, second, second_size);
}

streamsize File::xsgetn(char* text, streamsize size) { return after_settling(real_read, this, text, size); }

streamoff File::seekoff(streamoff offset, ios_base::seekdir from) noexcept {
  return after_settling(real_seek, this, offset, from);
}
