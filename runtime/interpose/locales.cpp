// A locale that the process owns is no part of an image, and yet actor code writes to it in two ways.
//
// - It builds the tables for numbers and money when they are first used. They are built again, as process
//   code, before they are installed.
// - It counts references to the locale and its facets. A destructor that is undone and runs again would count
//   down twice. So before an actor that is not final counts down, the object is given more references than a
//   program can drop.
//
// libstdc++ does both out of line, in the members that are replaced here. They and the counts are private:
// this file is compiled without access control.
#include <atomic>
#include <locale>
#include <recant/rt/prelude.hpp>

#include "actor/actor.hpp"
#include "interpose/interpose.hpp"

extern "C" [[gnu::weak]] void __lsan_ignore_object(const void* block);

namespace {

using recant::interpose::Next;
using std::locale;

constexpr int many_references = 1 << 30;

constinit Next<void(locale*)> real_destroy("_ZNSt6localeD1Ev");
constinit Next<const locale&(locale*, const locale&)> real_assign("_ZNSt6localeaSERKS_");
constinit Next<void(locale::_Impl*)> real_destroy_shared("_ZNSt6locale5_ImplD1Ev");
constinit Next<void(locale::_Impl*, const locale::facet*, std::size_t)> real_install_cache(
    "_ZNSt6locale5_Impl16_M_install_cacheEPKNS_5facetEm");

template <class Counted>
void before_counting_down(Counted* counted) {
  if (counted == nullptr) return;
  const std::atomic_ref references(counted->_M_refcount);
  if (references.load(std::memory_order_relaxed) > many_references / 2) return;
  const recant::runtime::Actor* const actor = recant::runtime::running_actor();
  if (actor == nullptr || !actor->in_actor_code() || actor->is_final()) return;
  if (recant::rt::is_actor_state(counted)) return;
  references = many_references;
  if (&__lsan_ignore_object != nullptr) __lsan_ignore_object(counted);
}

template <class Char>
void build_caches(const locale& owner) {
  std::__use_cache<std::__numpunct_cache<Char>>()(owner);
  std::__use_cache<std::__moneypunct_cache<Char, false>>()(owner);
  std::__use_cache<std::__moneypunct_cache<Char, true>>()(owner);
}

}  // namespace

locale::~locale() noexcept {
  before_counting_down(_M_impl);
  (*real_destroy)(this);
}

// NOLINTNEXTLINE(bugprone-unhandled-self-assignment): the original does
const locale& locale::operator=(const locale& other) noexcept {
  before_counting_down(_M_impl);
  return (*real_assign)(this, other);
}

locale::_Impl::~_Impl() noexcept {
  for (std::size_t index = 0; index < _M_facets_size; ++index) {
    if (_M_facets != nullptr) before_counting_down(_M_facets[index]);
    if (_M_caches != nullptr) before_counting_down(_M_caches[index]);
  }
  (*real_destroy_shared)(this);
}

void locale::_Impl::_M_install_cache(const facet* cache, std::size_t index) {
  const recant::runtime::ProcessCode process;  // The original takes a lock, too.
  if (process.caller() != nullptr && !recant::rt::is_actor_state(this)) {
    _M_add_reference();
    const locale owner(this);
    build_caches<char>(owner);
    build_caches<wchar_t>(owner);
  }
  (*real_install_cache)(this, cache, index);  // It deletes a cache that comes second.
}
