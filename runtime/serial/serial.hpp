// Turns values into bytes that another process of the same program can rebuild. The rewriter describes each
// type, and a `Layout` (<recant/mpi/layout.hpp>) says which of its parts need more than a copy.
//
// No raw address leaves the process. One that lies in a `Module` travels as that module's number and an
// offset, and any other is refused.
#pragma once

#include <cstdint>
#include <recant/mpi/archive.hpp>
#include <string>
#include <vector>

namespace recant::mpi {

struct Module {
  struct Segment {
    std::uintptr_t begin;
    std::uintptr_t end;
    bool writable;
  };

  std::string path;      ///< Empty for the executable.
  std::string identity;  ///< Its build ID, or else a hash of its code.
  std::uintptr_t base = 0;
  std::vector<Segment> segments;
};

/// Call it before MPI starts, which loads different plug-ins on different nodes.
std::vector<Module> loaded_modules();

/// The modules that every node has, in the same order on each. Set once, before any actor runs.
std::vector<Module>& shared_modules();

/// An address as any node understands it. Throws `CannotCross` if there is none.
std::uint64_t to_portable(std::uintptr_t address, Pointee pointee);
std::uintptr_t from_portable(std::uint64_t portable);

}  // namespace recant::mpi
