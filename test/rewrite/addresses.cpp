// A pointer to an API function leads to its recording form.
// RUN: %rewrite
// RUN: %build_rewritten
// RUN: %expect_output
#include <cstdio>
#include <functional>
#include <recant/actor.hpp>

using namespace recant;

template <void (*Wait)()>
void call() {
  Wait();
}

int main() {
  return run([] {
    // CHECK: &::recant::rt::function_like(send<int>, RECANT_RECORDING(send));
    const auto post = &send<int>;
    // CHECK: = ::recant::rt::overloads(RECANT_RECORDING(send));
    void (*const post_by_type)(Pid, const int&) = &recant::send;
    int (*const take)() = receive<int>;
    void (*const undo)(const Checkpoint&) = rollback;
    const std::function<void(const Checkpoint&)> close = commit;
    Checkpoint (&open)() = check;

    const Checkpoint checkpoint = open();
    post(self(), 10 + checkpoint.attempt());
    post_by_type(self(), 20 + checkpoint.attempt());
    if (checkpoint.attempt() == 0) undo(checkpoint);
    close(checkpoint);
    call<settle>();
    const int first = take();
    std::printf("%d %d\n", first, take());
    // OUT: 11 21
  });
}
