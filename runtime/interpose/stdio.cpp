// A buffered call of stdio changes its FILE without a system call, and the others make theirs while they hold
// a lock. So each entry point asks `file_to_use` first, whoever calls it.
//
// All their fixed arguments, and their results, are integers or pointers, which travel in the same registers
// whatever their type. So one signature of six words forwards them all, and a table says which is the FILE.
// The macros of getc_unlocked and putc_unlocked are seen only when the buffer runs out.
#include <array>
#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cwchar>
#include <ios>
#include <recant/rt/effects.hpp>
#include <tuple>

#include "actor/actor.hpp"
#include "actor/node.hpp"
#include "effects/lines.hpp"
#include "effects/output.hpp"
#include "interpose/interpose.hpp"
#include "interpose/system_calls.hpp"

namespace recant::interpose {
namespace {

using runtime::holding_file_for;
using runtime::ProcessCode;
using Word = void*;
using Entry = Word(Word, Word, Word, Word, Word, Word);

/// A call that is on its way to the C library.
struct Call {
  Entry* real;
  std::array<Word, 6> arguments;
  std::size_t file_position;

  [[nodiscard]] std::FILE* file() const { return static_cast<std::FILE*>(arguments[file_position]); }
  Word make() const { return std::apply(real, arguments); }
  Word make_on(std::FILE* other) {
    arguments[file_position] = other;
    return make();
  }
};

// NOLINTNEXTLINE(performance-no-int-to-ptr)
Word as_word(std::intptr_t number) { return reinterpret_cast<Word>(number); }

runtime::Destination& destination_of(const std::FILE* held) {
  return runtime::destination(runtime::index_of(held));
}

/// In actor code: the holding stream for standard output and error. For any other file it settles, unless
/// that is private.
std::FILE* file_to_use(std::FILE* file) {
  if (!rt::in_actor_code() || is_private_file(file)) return file;
  return rt::file(runtime::running_actor()->library_call, file);
}

// The ways to pass a call on. All but the first four differ only in what they do for a holding stream.

Word usual(Call call) { return call.make_on(file_to_use(call.file())); }

/// std::cin makes three such calls for each character, so the common case is told at once.
Word reading_character(Call call) {
  const runtime::Actor* const actor = runtime::running_actor();
  const bool is_settled = actor == nullptr || (actor->is_final() && !actor->node->outbox().has_ready() &&
                                               actor->node->outbox().seems_stored());
  return is_settled ? call.make() : usual(call);
}

Word on_standard_input(Call call) {
  file_to_use(stdin);
  return call.make();
}

Word on_the_process(Call call) {
  rt::settle_before_io({});
  return call.make();
}

/// For what only the real stream can do: seek, close and reopen.
Word on_real_stream(Call call) {
  std::FILE* const held = holding_file_for(call.file());
  if (held == nullptr) return usual(call);
  rt::settle_before_io({});
  runtime::show_partial_lines();
  const ProcessCode process;
  std::FILE* const real = destination_of(held).file;
  const Word result = call.make_on(real);
  if (result != real) return result;
  std::clearerr(held);  // It has been reopened.
  return held;
}

/// Programs close standard output to learn whether all of it was written.
Word closing(Call call) {
  const std::FILE* const held = holding_file_for(call.file());
  const Word result = on_real_stream(call);
  return held == nullptr || destination_of(held).last_write_succeeded() ? result : as_word(EOF);
}

/// A buffer in a holding stream would mix the actors' text, and keep it from their rollbacks.
Word buffering(Call call) { return holding_file_for(call.file()) != nullptr ? as_word(0) : usual(call); }

Word flushing(Call call) {
  if (call.file() == nullptr) {
    const ProcessCode process;  // All that is in any buffer is final.
    return call.make();
  }
  std::FILE* const held = holding_file_for(call.file());
  if (held == nullptr || (call.file() != held && !rt::in_actor_code())) return usual(call);
  runtime::Destination& destination = destination_of(held);
  if (!rt::in_actor_code()) destination.flush();
  return as_word(destination.last_write_succeeded() ? 0 : EOF);
}

/// A holding stream takes both kinds of character.
Word orienting(Call call) {
  const bool is_held = call.file() != nullptr && call.file() == holding_file_for(call.file());
  return is_held ? call.arguments[1] : usual(call);
}

/// A holding stream cannot be wide, so the call writes to memory first.
Word wide_output(Call call) {
  std::FILE* const file = file_to_use(call.file());
  if (file != holding_file_for(file)) return call.make_on(file);
  wchar_t* text = nullptr;
  std::size_t size = 0;
  Word result = nullptr;
  {
    const ProcessCode process;
    std::FILE* const memory = open_wmemstream(&text, &size);
    if (memory == nullptr) return as_word(EOF);
    result = call.make_on(memory);
    std::fclose(memory);
  }
  const bool written = runtime::write_to_destination(runtime::index_of(file), {text, size}, true);
  const ProcessCode process;
  std::free(text);
  return written ? result : as_word(EOF);
}

constinit Next<bool(bool)> real_sync_with_stdio("_ZNSt8ios_base15sync_with_stdioEb");

}  // namespace

#define RECANT_ENTRY(name, way, file_position)                           \
  Entry replaced_##name asm(#name);                                      \
  Word replaced_##name(Word a, Word b, Word c, Word d, Word e, Word f) { \
    static constinit Next<Entry> next(#name);                            \
    return way({*next, {a, b, c, d, e, f}, file_position});              \
  }
#define RECANT_ENTRIES(name, way, file_position) \
  RECANT_ENTRY(name, way, file_position) RECANT_ENTRY(name##_unlocked, way, file_position)

// clang-format off
RECANT_ENTRIES(fputc, usual, 1)   RECANT_ENTRIES(putc, usual, 1)    RECANT_ENTRIES(fputs, usual, 1)
RECANT_ENTRIES(fgets, usual, 2)   RECANT_ENTRIES(fgetws, usual, 2)
RECANT_ENTRIES(fwrite, usual, 3)  RECANT_ENTRIES(fread, usual, 3)
RECANT_ENTRY(_IO_putc, usual, 1)    RECANT_ENTRY(__fpurge, usual, 0)
RECANT_ENTRY(__overflow, usual, 0)  RECANT_ENTRY(__uflow, usual, 0)
RECANT_ENTRY(__getdelim, usual, 3)  RECANT_ENTRY(pclose, usual, 0)
RECANT_ENTRY(vfprintf, usual, 0)    RECANT_ENTRY(__vfprintf_chk, usual, 0)
RECANT_ENTRY(__fgets_chk, usual, 3)   RECANT_ENTRY(__fgets_unlocked_chk, usual, 3)
RECANT_ENTRY(__fgetws_chk, usual, 3)  RECANT_ENTRY(__fgetws_unlocked_chk, usual, 3)
RECANT_ENTRY(__fread_chk, usual, 4)   RECANT_ENTRY(__fread_unlocked_chk, usual, 4)

RECANT_ENTRIES(fgetc, reading_character, 0)   RECANT_ENTRIES(getc, reading_character, 0)
RECANT_ENTRIES(fgetwc, reading_character, 0)  RECANT_ENTRIES(getwc, reading_character, 0)
RECANT_ENTRY(ungetc, reading_character, 1)    RECANT_ENTRY(ungetwc, reading_character, 1)
RECANT_ENTRY(_IO_getc, reading_character, 0)

RECANT_ENTRIES(getchar, on_standard_input, 0)  RECANT_ENTRIES(getwchar, on_standard_input, 0)
RECANT_ENTRY(system, on_the_process, 0)  RECANT_ENTRY(popen, on_the_process, 0)
RECANT_ENTRY(fcloseall, on_the_process, 0)

RECANT_ENTRY(fclose, closing, 0)            RECANT_ENTRY(rewind, on_real_stream, 0)
RECANT_ENTRY(freopen, on_real_stream, 2)    RECANT_ENTRY(freopen64, on_real_stream, 2)
RECANT_ENTRY(fseek, on_real_stream, 0)      RECANT_ENTRY(ftell, on_real_stream, 0)
RECANT_ENTRY(fseeko, on_real_stream, 0)     RECANT_ENTRY(fseeko64, on_real_stream, 0)
RECANT_ENTRY(ftello, on_real_stream, 0)     RECANT_ENTRY(ftello64, on_real_stream, 0)
RECANT_ENTRY(fgetpos, on_real_stream, 0)    RECANT_ENTRY(fgetpos64, on_real_stream, 0)
RECANT_ENTRY(fsetpos, on_real_stream, 0)    RECANT_ENTRY(fsetpos64, on_real_stream, 0)

RECANT_ENTRY(setvbuf, buffering, 0)    RECANT_ENTRY(setbuf, buffering, 0)
RECANT_ENTRY(setbuffer, buffering, 0)  RECANT_ENTRY(setlinebuf, buffering, 0)
RECANT_ENTRIES(fflush, flushing, 0)    RECANT_ENTRY(fwide, orienting, 0)

RECANT_ENTRIES(fputwc, wide_output, 1)  RECANT_ENTRIES(putwc, wide_output, 1)
RECANT_ENTRIES(fputws, wide_output, 1)
RECANT_ENTRY(vfwprintf, wide_output, 0)  RECANT_ENTRY(__vfwprintf_chk, wide_output, 0)

// Old programs define functions of these names themselves.
[[gnu::weak]] Entry replaced_getline asm("getline"), replaced_getdelim asm("getdelim");
[[gnu::weak]] Entry replaced_getw asm("getw"), replaced_putw asm("putw");
RECANT_ENTRY(getline, usual, 2)  RECANT_ENTRY(getdelim, usual, 3)
RECANT_ENTRY(getw, usual, 0)     RECANT_ENTRY(putw, usual, 1)
// clang-format on

// The rest are other spellings of the entries above. `format` is the last of their fixed `parameters`.
#define RECANT_VARIADIC(name, parameters, target, ...)                    \
  Word replaced_##name parameters asm(#name);                             \
  Word replaced_##name parameters {                                       \
    std::va_list rest;                                                    \
    va_start(rest, format);                                               \
    const Word result = call_with(replaced_##target, __VA_ARGS__, &rest); \
    va_end(rest);                                                         \
    return result;                                                        \
  }
#define RECANT_SPELLING(name, parameters, target, ...) \
  Word replaced_##name parameters asm(#name);          \
  Word replaced_##name parameters { return call_with(replaced_##target, __VA_ARGS__); }
#define RECANT_SCANNING(prefix, name)                                                             \
  RECANT_ENTRY(prefix##vf##name, usual, 0)                                                        \
  RECANT_VARIADIC(prefix##f##name, (Word file, Word format, ...), prefix##vf##name, file, format) \
  RECANT_VARIADIC(prefix##name, (Word format, ...), prefix##vf##name, stdin, format)              \
  RECANT_SPELLING(prefix##v##name, (Word format, Word rest), prefix##vf##name, stdin, format, rest)

    namespace {

  /// A `va_list` is passed by its address, on x86-64 and on AArch64.
  template <class... Arguments>
  Word call_with(Entry * entry, Arguments... arguments) {
    return std::apply(entry, std::array<Word, 6>{arguments...});
  }

}  // namespace

// clang-format off
RECANT_SCANNING(, scanf)   RECANT_SCANNING(__isoc99_, scanf)   RECANT_SCANNING(__isoc23_, scanf)
RECANT_SCANNING(, wscanf)  RECANT_SCANNING(__isoc99_, wscanf)  RECANT_SCANNING(__isoc23_, wscanf)

RECANT_VARIADIC(fprintf, (Word file, Word format, ...), vfprintf, file, format)
RECANT_VARIADIC(fwprintf, (Word file, Word format, ...), vfwprintf, file, format)
RECANT_VARIADIC(wprintf, (Word format, ...), vfwprintf, stdout, format)
RECANT_VARIADIC(__fprintf_chk, (Word file, Word flag, Word format, ...), __vfprintf_chk, file, flag, format)
RECANT_VARIADIC(__fwprintf_chk, (Word file, Word flag, Word format, ...), __vfwprintf_chk, file, flag, format)
RECANT_VARIADIC(__wprintf_chk, (Word flag, Word format, ...), __vfwprintf_chk, stdout, flag, format)
RECANT_SPELLING(vwprintf, (Word format, Word rest), vfwprintf, stdout, format, rest)
RECANT_SPELLING(__vwprintf_chk, (Word flag, Word format, Word rest), __vfwprintf_chk, stdout, flag, format, rest)
RECANT_SPELLING(putwchar, (Word character), fputwc, character, stdout)
RECANT_SPELLING(putwchar_unlocked, (Word character), fputwc_unlocked, character, stdout)
// clang-format on

}  // namespace recant::interpose

/// The original would replace the holding buffers. Given true, it only answers.
bool std::ios_base::sync_with_stdio(bool sync) {
  return (*recant::interpose::real_sync_with_stdio)(sync || recant::runtime::is_capturing());
}
