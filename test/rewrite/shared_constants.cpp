// Actors may share the constants of the process. A pointer that turns out to lead into an actor fails its
// sender.
// RUN: %rewrite && %build_rewritten && %expect_output
#include <cstdio>
#include <map>
#include <memory>
#include <recant/actor.hpp>
#include <span>
#include <variant>
#include <vector>

using namespace recant;

struct Config {
  int fee;
  ~Config() { std::printf("destroyed %d\n", fee); }
};

using Shared = std::shared_ptr<const Config>;

class Label {
 public:
  explicit Label(std::string_view text) : text_(text) {}
  [[nodiscard]] std::string_view text() const { return text_; }

 private:
  std::string_view text_;
  // CHECK: void recant_inspect({{.*}}inspect<decltype(this->text_)>(this->text_, "text_");
};

struct Event : Label {
  std::map<int, std::variant<int, std::optional<std::span<const char>>>> parts = {};
};

struct Loan {
  const char& first;
};

/// Each way for text to leave an actor. It is called with a literal first, and then with text of the actor.
void pass(int way, std::string_view text) {
  // OUT: sound
  const char* const start = text.data();
  // CHECK: send(self(), ::recant::rt::inspected_unless_text(RECANT_SITE, Event{Label(text)}));
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}} through 'text_'{{.*}}
  if (way == 0) send(self(), Event{Label(text)});
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}} through 'parts'{{.*}}
  if (way == 1) send(self(), Event{Label(""), {{1, std::span(text)}}});
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}} through 'first'{{.*}}
  if (way == 2) send(self(), std::pair(1, Loan{*start}));
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}} an actor's memory{{.*}}
  if (way == 3) send(self(), std::make_unique<std::string_view>(text));
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}} an actor's memory{{.*}}
  if (way == 4) spawn([](const char*) {}, start);
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}} through 'text'{{.*}}
  if (way == 5) spawn([text] { return text.size(); });
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}} an actor's memory{{.*}}
  if (way == 6) spawn([rest = text.substr(1)] { return rest.size(); });
}

void (*volatile pass_unseen)(int, std::string_view) = pass;

template <class F>
void report(F work) {
  watch(spawn(work));
  const std::string error = receive<Down>().error;
  std::printf("%.150s\n", error.empty() ? "sound" : error.c_str() + error.rfind('/') + 1);
}

void pointers() {
  report([] {
    for (int way = 0; way < 7; ++way) pass_unseen(way, "literal");
  });
  for (int way = 0; way < 7; ++way) {
    report([way] { pass_unseen(way, std::string(way % 2 == 0 ? 4 : 400, 'x')); });
  }
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}} into an actor's memory{{.*}}
  report([] { send(self(), std::make_shared<const int>(1)); });
  // OUT-NEXT: shared_constants.cpp:[[@LINE+1]]: {{.*}}cannot be sent: {{.*}} refers to the actor's memory{{.*}}
  report([] { send(self(), std::make_exception_ptr(Label(std::string(400, 'x')))); });
}

/// Each rollback revives an owner that was destroyed.
void worker(Shared config, const Config* changeable, Pid boss) {
  const Checkpoint before = check();
  config.reset();
  if (before.attempt() < 10) rollback(before);
  commit(before);
  send(boss, receive<Shared>()->fee + changeable->fee);
}

Shared defaults(new Config{7});

void copies_global() {
  Shared copy = defaults;
  const Checkpoint before = check();
  copy.reset();
  if (before.attempt() < 10) rollback(before);
  commit(before);
}

int main() {
  Config changeable{2};
  Shared config(new Config{40});
  const int status = run([&, config] {
    pointers();
    copies_global();
    send(spawn(worker, config, &changeable, self()), config);
    // OUT-NEXT: 42
    std::printf("%d\n", receive<int>());
  });
  // OUT-NEXT: 40 7
  std::printf("%d %d\n", config->fee, defaults->fee);
  // OUT-NEXT: destroyed 2
  // OUT-NEXT: destroyed 40
  // OUT-NEXT: destroyed 7
  return status;
}
