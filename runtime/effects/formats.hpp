// The format of the standard streams, on its way from an actor to the actors that it spawns, and to its
// functions of `on_commit` and `outside`.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <locale>
#include <memory>
#include <mutex>
#include <optional>

namespace recant::runtime {

struct Actor;

inline constexpr std::size_t standard_streams = 6;

/// Calls `visit(index, stream)` for each global output stream.
template <class Visit>
void for_each_standard_stream(Visit visit) {
  std::size_t index = 0;
  for (std::ostream* const stream : {&std::cout, &std::cerr, &std::clog}) visit(index++, *stream);
  for (std::wostream* const stream : {&std::wcout, &std::wcerr, &std::wclog}) visit(index++, *stream);
}

struct Format {
  template <class Char>
  static Format of(const std::basic_ios<Char>& stream) {
    return {stream.flags(), stream.precision(), std::char_traits<Char>::to_int_type(stream.fill()),
            stream.getloc()};
  }

  template <class Char>
  void apply_to(std::basic_ios<Char>& stream) const {
    stream.flags(flags);
    stream.precision(precision);
    stream.fill(static_cast<Char>(fill));
    if (stream.getloc() != locale) stream.imbue(locale);
  }

  /// The same with no pointer into `owner`. Of a locale that it has built, the name or else the punctuation
  /// of numbers is kept. Called as process code.
  [[nodiscard]] Format for_process(Actor& owner) const;

  bool operator==(const Format&) const = default;

  std::ios::fmtflags flags{};
  std::streamsize precision = 0;
  std::int64_t fill = 0;
  std::locale locale;
};

/// In process memory. A stream that has none here has the format of the process.
struct Formats {
  std::array<std::optional<Format>, standard_streams> of;
};

/// Gives the global streams an actor's formats, for process code that runs on its behalf. Scopes on several
/// threads mix, as the output of threads does.
class FormatScope {
 public:
  /// Null changes nothing.
  explicit FormatScope(const std::shared_ptr<const Formats>& formats);
  FormatScope(const FormatScope&) = delete;
  FormatScope& operator=(const FormatScope&) = delete;
  ~FormatScope();

  /// While it lives, no scope begins or ends.
  class Pause {
   public:
    Pause();
    /// Null unless a scope has replaced it.
    [[nodiscard]] const Format* format_of_process(std::size_t index) const;

   private:
    std::scoped_lock<std::mutex> lock_;
  };

 private:
  bool is_active_;
};

}  // namespace recant::runtime
