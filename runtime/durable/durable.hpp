// The optional library behind <recant/durable.hpp>: state that survives the process.
//
// An actor takes a name (`Names`), and keeps its value in its own memory, where a rollback restores it. Each
// change also goes to the outbox, as a `Row` of JSON. When rows are final, the `DiskStore` takes them as a
// batch, and the `File` writes that in one SQLite transaction. Then the outbox lets go of what came after.
//
// - What is stored under a name is what `File` has, overlaid with the rows that still exist. So a new owner
//   never waits for the disk.
// - After a write has failed, nothing more is written: the file keeps the last batch that was whole.
// - All of this is process code, and none of it suspends. Only `Loading` is in an actor's memory.
#pragma once

#include <memory>

#include "calls/process_wide.hpp"
#include "durable/disk_store.hpp"
#include "durable/names.hpp"

namespace recant::durable {

/// What `open_store` has opened.
struct Opened {
  static Opened& of_process() { return runtime::process_wide<Opened>("recant::durable::Opened"); }

  bool is_open = false;
  std::unique_ptr<DiskStore> disk;  ///< Null for ":memory:".
  Names names;
};

}  // namespace recant::durable
