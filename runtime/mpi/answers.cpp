// How the messages of the service library cross, and the exceptions in them.
#include <cxxabi.h>

#include <any>
#include <functional>
#include <map>
#include <mutex>
#include <recant/mpi/thrown.hpp>
#include <recant/service/faults.hpp>
#include <recant/service/requests.hpp>
#include <sstream>
#include <typeindex>

#include "actor/ending.hpp"
#include "actor/transport.hpp"
#include "calls/carried_exception.hpp"
#include "service/messages.hpp"

namespace recant::mpi {
namespace {

struct ExceptionCodecs {
  std::mutex mutex;
  std::map<std::type_index, const ExceptionCodec*> by_type;
};

ExceptionCodecs& exception_codecs() {
  static ExceptionCodecs& codecs = *new ExceptionCodecs;  // Used until the process ends.
  return codecs;
}

const ExceptionCodec* codec_for(const std::type_info& type) {
  const std::scoped_lock lock(exception_codecs().mutex);
  const auto found = exception_codecs().by_type.find(type);
  return found != exception_codecs().by_type.end() ? found->second : nullptr;
}

/// Apart from the batch, since a refusal may come half way.
std::string encode_exception(const std::type_info& type, const void* exception) {
  const ExceptionCodec* const codec = codec_for(type);
  if (codec == nullptr) refuse(type);
  std::ostringstream bytes;
  Writer out(bytes);
  save_address(out, reinterpret_cast<std::uintptr_t>(codec), Pointee::code);
  codec->codec->save(out, exception);
  return std::move(bytes).str();
}

/// The server has done nothing wrong, so it is the asker who hears of the refusal.
std::string encode_exception(const runtime::CarriedException& exception) {
  try {
    return encode_exception(exception.type(), exception.object());
  } catch (const runtime::CannotCross&) {
    const std::logic_error refusal("recant: the answer is an exception that cannot cross to another node (" +
                                   exception.describe() + ")");
    return encode_exception(typeid(refusal), &refusal);
  }
}

std::unique_ptr<runtime::HeldException> decode_exception(const std::string& encoded) {
  std::istringstream bytes(encoded);
  Reader in(bytes);
  const auto& codec = *reinterpret_cast<const ExceptionCodec*>(load_address(in));
  codec.let_transactions_carry();
  const detail::Type& type = codec.codec->type();
  void* const exception = abi::__cxa_allocate_exception(type.size);
  codec.codec->load(exception, &in);
  return std::make_unique<runtime::CarriedException>(*type.info, exception);
}

}  // namespace

template <>
struct Form<runtime::ExceptionAnswer> {
  static void save(Writer& out, const runtime::ExceptionAnswer& answer) {
    out(answer.id, encode_exception(static_cast<const runtime::CarriedException&>(*answer.held)));
  }
  static runtime::ExceptionAnswer load(Reader& in) {
    return {{load_value<std::uint64_t>(in)}, decode_exception(load_value<std::string>(in)), nullptr};
  }
};

template <>
struct Form<runtime::EndedAnswer> {
  static void save(Writer& out, const runtime::EndedAnswer& answer) {
    out(answer.id, answer.first, answer.who.bits(), answer.error, answer.spared);
  }
  static runtime::EndedAnswer load(Reader& in) {
    return {{load_value<std::uint64_t>(in)},
            load_value<std::uint64_t>(in),
            Pid::from_bits(load_value<std::uint64_t>(in)),
            load_value<std::string>(in),
            load_value<std::vector<std::uint64_t>>(in)};
  }
};

/// The standard exceptions that hold nothing.
template <AnyOf<std::bad_alloc, std::bad_array_new_length, std::bad_cast, std::bad_typeid, std::bad_exception,
                std::bad_any_cast, std::bad_function_call, std::bad_optional_access, std::bad_variant_access>
              T>
struct Form<T> {
  static void save(Writer& /*out*/, const T& /*error*/) {}
  static T load(Reader& /*in*/) { return {}; }
};

bool register_exception(const ExceptionCodec& codec) noexcept {
  const runtime::ProcessCode process;
  const std::type_info& type = *codec.codec->type().info;
  const std::scoped_lock lock(exception_codecs().mutex);
  exception_codecs().by_type.emplace(type, &codec);
  return true;
}

namespace {

template <class... Types>
void let_exceptions_cross() noexcept {
  (let_exception_cross<Types, false>(), ...);
}

/// Never called: to name the templates is enough.
[[gnu::used]] void let_library_types_cross() noexcept {
  let_cross<runtime::StopOrder>();
  let_cross<runtime::ExceptionAnswer>();
  let_cross<runtime::EndedAnswer>();
  let_cross<detail::Answer<void>>();
  let_exceptions_cross<bool, char, int, unsigned, long, unsigned long, long long, unsigned long long, float,
                       double, std::string>();
  let_exception_cross<const char*, true>();
  let_exceptions_cross<std::exception, std::bad_alloc, std::bad_array_new_length, std::bad_cast,
                       std::bad_typeid, std::bad_exception, std::bad_any_cast, std::bad_function_call,
                       std::bad_optional_access, std::bad_variant_access>();
  let_exceptions_cross<std::logic_error, std::domain_error, std::invalid_argument, std::length_error,
                       std::out_of_range, std::runtime_error, std::range_error, std::overflow_error,
                       std::underflow_error, std::system_error, TimedOut, Ended, Fault>();
}

}  // namespace

}  // namespace recant::mpi
