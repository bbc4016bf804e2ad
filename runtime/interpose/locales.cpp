// Every stream holds a counted reference to a locale, and every locale to its facets. Those of the process
// are not part of an image, so a destructor that is undone and runs again counts down twice. They are
// therefore given more references than a program can drop. The counts are private: this file is compiled
// without access control.
#include <iostream>
#include <locale>
#include <sstream>

#include "interpose/interpose.hpp"

namespace recant::interpose {
namespace {

constexpr int many_references = 1 << 30;

void pin(const std::locale& locale) {
  // A locale builds its tables for numbers when it is first used. That must not happen in an actor's heap.
  std::ostringstream text;
  text.imbue(locale);
  text << 1;

  std::locale::_Impl& shared = *locale._M_impl;
  shared._M_refcount = many_references;
  for (std::size_t index = 0; index < shared._M_facets_size; ++index) {
    for (const std::locale::facet* const facet : {shared._M_facets[index], shared._M_caches[index]}) {
      if (facet != nullptr) facet->_M_refcount = many_references;
    }
  }
}

}  // namespace

void pin_locales() {
  for (const std::locale& locale :
       {std::locale::classic(), std::locale(), std::cout.getloc(), std::cerr.getloc()})
    pin(locale);
}

}  // namespace recant::interpose
