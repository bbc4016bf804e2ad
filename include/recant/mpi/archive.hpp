#pragma once

#include <cereal/archives/binary.hpp>
#include <cstdint>
#include <typeinfo>

#ifdef _GLIBCXX_DEBUG
#error "_GLIBCXX_DEBUG changes the containers that Recant's MPI library shares; use _GLIBCXX_ASSERTIONS"
#endif

#pragma GCC visibility push(default)
namespace recant::mpi {

/// All nodes run one binary, so they agree on sizes, layouts and byte order.
using Writer = cereal::BinaryOutputArchive;
using Reader = cereal::BinaryInputArchive;

/// What an address must point to. Text must be constant, or it could differ between the nodes.
enum class Pointee : bool { code, text };

/// An address in the program's image crosses as a module and an offset, because each node maps its modules
/// elsewhere. Any other address is refused.
void save_address(Writer& out, std::uintptr_t address, Pointee pointee);
std::uintptr_t load_address(Reader& in);

/// Fails the send or spawn in progress.
[[noreturn]] void refuse(const std::type_info& type);

/// `Form<T>` has `save(Writer&, const T&)` and `T load(Reader&)` for each type that is rebuilt from its
/// contents. The others are rebuilt from their layout.
template <class T>
struct Form;

template <class T>
concept HasForm = requires { sizeof(Form<T>); };

template <class T>
void save_value(Writer& out, const T& value);

/// Unlike cereal's own loading, this needs neither a default constructor nor assignment.
template <class T>
T load_value(Reader& in);

}  // namespace recant::mpi
#pragma GCC visibility pop
