#include <recant/actor.hpp>

using namespace recant;

template <class T>
struct Request {
  Pid from;
  T value;
  void reply(int answer) const { send(from, answer); }
};
struct Timer {};
struct Ended {};
struct Pending {};
struct Restarts {};

template <class Result>
Result ask(Pid to, int value) {
  send(to, Request<int>{self(), value});
  return receive<Result>();
}

void serve() {
  const auto request = receive<Request<int>>();
  request.reply(request.value + 1);
}

Pid supervise(void (*function)()) { return spawn(function); }
void stop(int status) { quit(status); }

int main() {
  return run([] { stop(ask<int>(supervise(serve), 1) - 2); });
}
