#include "effects/formats.hpp"

#include <cstring>
#include <map>
#include <string>
#include <tuple>

#include "actor/actor.hpp"

namespace recant::runtime {
namespace {

template <class Char>
class Punctuation final : public std::numpunct<Char> {
 public:
  using Text = std::basic_string<Char>;
  using Marks = std::tuple<Char, Char, std::string, Text, Text>;

  explicit Punctuation(Marks marks) : marks_(std::move(marks)) {}

  static Marks marks_of(const std::locale& locale) {
    const auto& facet = std::use_facet<std::numpunct<Char>>(locale);
    return {facet.decimal_point(), facet.thousands_sep(), facet.grouping(), facet.truename(),
            facet.falsename()};
  }

 private:
  Char do_decimal_point() const override { return std::get<0>(marks_); }
  Char do_thousands_sep() const override { return std::get<1>(marks_); }
  std::string do_grouping() const override { return std::get<2>(marks_); }
  Text do_truename() const override { return std::get<3>(marks_); }
  Text do_falsename() const override { return std::get<4>(marks_); }

  Marks marks_;
};

struct SharedFormats {
  using Key = std::tuple<std::string, Punctuation<char>::Marks, Punctuation<wchar_t>::Marks>;

  std::mutex mutex;
  /// One for each kind, kept for good: another thread may be printing with it when a scope ends.
  std::map<Key, std::locale> locales;
  std::size_t scopes = 0;
  Formats of_process;  ///< Those that scopes have replaced.
};

SharedFormats& shared_formats() {
  static SharedFormats& shared = *new SharedFormats;
  return shared;
}

std::locale rebuild(const SharedFormats::Key& key) {
  const auto& [name, narrow, wide] = key;
  if (name != "*") return std::locale(name);
  return {std::locale(std::locale(), new Punctuation<char>(narrow)), new Punctuation<wchar_t>(wide)};
}

}  // namespace

Format Format::for_process(Actor& owner) const {
  const void* body = nullptr;  // A locale is one pointer.
  std::memcpy(&body, static_cast<const void*>(&locale), sizeof(body));
  if (!owner.recovery().is_in_heap(body)) return *this;

  const SharedFormats::Key key{locale.name(), Punctuation<char>::marks_of(locale),
                               Punctuation<wchar_t>::marks_of(locale)};
  SharedFormats& shared = shared_formats();
  const std::scoped_lock lock(shared.mutex);
  auto known = shared.locales.find(key);
  if (known == shared.locales.end()) known = shared.locales.emplace(key, rebuild(key)).first;
  return {flags, precision, fill, known->second};
}

FormatScope::FormatScope(const std::shared_ptr<const Formats>& formats) : is_active_(formats != nullptr) {
  if (!is_active_) return;
  SharedFormats& shared = shared_formats();
  const std::scoped_lock lock(shared.mutex);
  ++shared.scopes;
  for_each_standard_stream([&](std::size_t index, auto& stream) {
    const std::optional<Format>& given = formats->of[index];
    if (!given) return;
    if (!shared.of_process.of[index]) shared.of_process.of[index] = Format::of(stream);
    given->apply_to(stream);
  });
}

FormatScope::~FormatScope() {
  if (!is_active_) return;
  SharedFormats& shared = shared_formats();
  const std::scoped_lock lock(shared.mutex);
  if (--shared.scopes > 0) return;
  for_each_standard_stream([&](std::size_t index, auto& stream) {
    if (const auto replaced = std::exchange(shared.of_process.of[index], {})) replaced->apply_to(stream);
  });
}

FormatScope::Pause::Pause() : lock_(shared_formats().mutex) {}

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): it needs the lock
const Format* FormatScope::Pause::format_of_process(std::size_t index) const {
  const std::optional<Format>& replaced = shared_formats().of_process.of[index];
  return replaced ? &*replaced : nullptr;
}

}  // namespace recant::runtime
