// A JSON document as the state of an actor, as a message and as a reason.
// REQUIRES: nlohmann-json
// RUN: %cxx %s -o %t 2>&1 | count 0
// RUN: for seed in 1 2 3; do RECANT_SEED=$seed %run %t | FileCheck %s || exit 1; done
// RUN: env RECANT_THREADS=2 %run %t | FileCheck %s
#include <iostream>
#include <nlohmann/json.hpp>
#include <recant/actor.hpp>

using namespace recant;
using nlohmann::json;

struct Patch {
  Pid from;
  json changes;
};

json defaults = {{"owner", "a name that is too long to be stored inline"}, {"tags", {"a", "b"}}};

void store() {
  json document = defaults;
  for (auto& tag : defaults.at("tags")) document["seen"].push_back(tag);
  for (;;) {
    const Patch patch = receive<Patch>();
    document.merge_patch(patch.changes);
    document["version"] = document.value("version", 0) + 1;
    send(patch.from, document);
  }
}

json patched(Pid store, const char* changes) {
  send(store, Patch{self(), json::parse(changes)});
  return receive<json>();
}

void client() {
  const Pid documents = spawn(store);
  const Checkpoint t = check();
  if (t.attempt() == 0) rollback(t, patched(documents, R"({"owner": null, "tags": {"x": [1, 2.5]}})"));
  commit(t);
  std::cout << t.reason<json>().value() << '\n';
  // CHECK: {"seen":["a","b"],"tags":{"x":[1,2.5]},"version":1}
  std::cout << patched(documents, R"({"tags": ["c"]})") << '\n';
  // CHECK-NEXT: {"owner":"a name that is too long to be stored inline","seen":["a","b"],"tags":["c"],"version":1}
}

int main() { return run(client); }
