// The compiled part of `std::list`, with write barriers. The nodes form a ring.
#include <list>

#include "recovery/barriers.hpp"

namespace recant::interpose {
namespace {

using Link = std::__detail::_List_node_base;

/// Calls `change` with a function that makes one node follow another.
template <class Change>
void relink(Change change) {
  const auto with = [&](auto store) {
    change([store](Link* first, Link* second) {
      store(first->_M_next, second);
      store(second->_M_prev, first);
    });
  };
  image::Barrier* const barrier = runtime::running_barrier();
  barrier == nullptr ? with(image::PlainStore()) : with(image::BarrierStore{*barrier});
}

}  // namespace
}  // namespace recant::interpose

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's names are reserved

void std::__detail::_List_node_base::_M_hook(_List_node_base* const position) noexcept {
  recant::interpose::relink([&](auto join) {
    join(position->_M_prev, this);
    join(this, position);
  });
}

void std::__detail::_List_node_base::_M_unhook() noexcept {
  recant::interpose::relink([&](auto join) { join(_M_prev, _M_next); });
}

void std::__detail::_List_node_base::_M_transfer(_List_node_base* const first,
                                                 _List_node_base* const end) noexcept {
  if (this == end) return;
  recant::interpose::relink([&](auto join) {
    _List_node_base* const last = end->_M_prev;
    join(first->_M_prev, end);
    join(_M_prev, first);
    join(last, this);
  });
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
