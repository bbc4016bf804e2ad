// The executable and its shared libraries, by which addresses cross (see `save_address`).
#pragma once

#include <cstdint>
#include <recant/mpi/archive.hpp>
#include <string>
#include <vector>

#include "mpi/collectives.hpp"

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

/// Numbers the modules that all nodes have. Returns, on every node, a message for the user if the program
/// differs between them; else nothing. The system's libraries may differ, but then no address in them
/// crosses.
std::string agree_on_modules(const Group& group, const std::vector<Module>& own);

/// An address as any node understands it. Throws `CannotCross` if there is none.
std::uint64_t to_portable(std::uintptr_t address, Pointee pointee);
std::uintptr_t from_portable(std::uint64_t portable);

}  // namespace recant::mpi
