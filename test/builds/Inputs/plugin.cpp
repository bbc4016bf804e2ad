// A plugin whose actor uses more of the runtime than its host does.
#include <chrono>
#include <cstdio>
#include <recant/actor.hpp>
#include <string>
#include <vector>

extern "C" [[gnu::visibility("default")]] void store() {
  recant::watch(recant::spawn([] { recant::sleep_for(std::chrono::microseconds(1)); }));
  recant::receive<recant::Down>();
  recant::on_commit([] { std::puts("open"); });
  recant::settle();

  std::vector<std::string> items;
  for (;;) {
    const auto from = recant::receive<recant::Pid>();
    items.emplace_back(40, 'x');
#ifdef RECANT_INSTRUMENTED
    const recant::Checkpoint checkpoint = recant::check();
    if (checkpoint.attempt() == 0) {
      items.clear();
      recant::rollback(checkpoint);
    }
    recant::commit(checkpoint);
#endif
    recant::send(from, items.size());
  }
}
