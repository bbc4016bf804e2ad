#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <recant/durable.hpp>

#include "actor/node.hpp"
#include "durable/durable.hpp"

namespace recant {

using namespace durable;
using namespace runtime;

namespace {

void close_store() {
  Opened& opened = Opened::of_process();
  opened_store() = nullptr;
  opened.is_open = false;
  opened.disk.reset();
}

/// Leaves one file, with an empty log. In a run other threads may still use it, and in a forked child it is
/// the parent's.
void close_at_exit() {
  static const pid_t process = getpid();
  static const int registered = std::atexit([] {
    if (current_node() != nullptr || getpid() != process) return;
    const ProcessCode runtime;
    close_store();
  });
  static_cast<void>(registered);
}

}  // namespace

void open_store(const std::string& path) {
  const auto refuse = [&](const std::string& cause) {
    throw StoreError("cannot open the store '" + path + "': " + cause);
  };
  if (current_node() != nullptr) refuse("open_store must be called before run");
  if (nodes() > 1)
    refuse("the program runs on " + std::to_string(nodes()) + " nodes, and a store needs just one");
  if (path.empty()) refuse("the path is empty; \":memory:\" says that nothing is to be stored");

  const ProcessCode process;
  close_store();
  Opened& opened = Opened::of_process();
  if (path != ":memory:") {
    try {
      // SQLite gives other paths a meaning of their own, and keeps its other files beside a link's target.
      opened.disk =
          std::make_unique<DiskStore>(std::filesystem::weakly_canonical(std::filesystem::absolute(path)));
    } catch (const std::runtime_error& error) {
      refuse(error.what());
    }
    close_at_exit();
  }
  opened_store() = opened.disk.get();
  opened.is_open = true;
}

}  // namespace recant
