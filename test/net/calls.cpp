// The calls, their errors, and the life of a socket. None of it needs the rewriter.
// RUN: names="lines errors time_outs slow_reader lifetimes supervised"
// RUN: %cxx -Wall -Wextra -Werror %s -o %t 2>&1 | count 0
// RUN: for name in $names; do %scenario $name 0; done
// RUN: env SCHEDULES=RECANT_THREADS=1 %scenario blocked_worker 0
// RUN: %run %t early | FileCheck %s --check-prefix=EARLY
// RUN: env RECANT_CHECK=1 SCHEDULES=RECANT_THREADS=1 %scenario lines 0
// RUN: %plain -Wall -Wextra -Werror %s -o %t
// RUN: for name in $names; do env SCHEDULES=RECANT_THREADS=2 %scenario $name 0; done
#include <netinet/in.h>
#include <unistd.h>

#include <array>
#include <recant/service.hpp>
#include <vector>

#include "Inputs/pair.hpp"

using enum std::errc;

struct Go {};

void lines() {
  const Pair pair;
  pair.client.write(std::string("a\r\n\nb\0\rc\n1234\r\n12345\nend\r", 25));
  pair.client.close();
  for (int line = 0; line < 4; ++line) std::printf("%zu\n", pair.server.read_line(4)->size());
  expect_error(message_size, [&] { pair.server.read_line(4); });
  std::printf("%s\n", pair.server.read(5).c_str());
  std::printf("%zu\n", pair.server.read(0).size() + pair.server.read_line()->size());
  std::printf("%zu\n", pair.server.read_line()->size());
  std::printf("%d %zu\n", pair.server.read_line().has_value(), pair.server.read_some().size());
  std::printf("%s\n", pair.client == pair.server ? "equal" : pair.server.peer().c_str());
}
// LINES: 1
// LINES: 0
// LINES: 4
// LINES: 4
// LINES: read_line at {{.*}}calls.cpp:[[@LINE-11]]: the line is longer than the limit: {{.*}}
// LINES: 12345
// LINES: 0
// LINES: 4
// LINES: 0 0
// LINES: 127.0.0.1:{{[0-9]+}}

int bind_without_listening() {
  const int descriptor = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
  socklen_t size = sizeof address;
  if (bind(descriptor, reinterpret_cast<sockaddr*>(&address), size) != 0) throw std::runtime_error("no port");
  getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin_port);
}

void errors() {
  const net::Listener listener = net::listen("localhost", 0);
  const net::Socket client = net::connect("localhost", listener.port());
  expect_error(address_in_use, [&] { (void)net::listen("127.0.0.1", listener.port()); });
  expect_error(invalid_argument, [&] { (void)net::listen("127.0.0.1", 65536); });
  expect_error(invalid_argument, [&] { (void)net::connect("", 1); });
  (void)listener.accept();
  const int deaf_port = outside(bind_without_listening);
  expect_error(connection_refused, [&] { (void)net::connect("127.0.0.1", deaf_port); });
  client.close_write();
  expect_error(broken_pipe, [&] { client.write("more"); });
  client.close();
  client.close();
  expect_error(bad_file_descriptor, [&] { client.read_some(); });
  expect_error(bad_file_descriptor, [] { net::Socket().write("x"); });

  const net::Socket unaccepted = net::connect("127.0.0.1", listener.port());
  listener.close();
  expect_error(connection_reset, [&] { unaccepted.read_some(); });
  const net::Listener other = net::listen("127.0.0.1", 0);
  spawn([other] { other.close(); });
  expect_error(bad_file_descriptor, [&] { (void)other.accept(); });
}
// ERRORS: cannot listen on '127.0.0.1', port {{[0-9]+}}, at {{.*}}: Address already in use
// ERRORS: cannot listen on '127.0.0.1', port 65536, at {{.*}}: Invalid argument
// ERRORS: cannot connect to '', port 1, at {{.*}}: Invalid argument
// ERRORS: cannot connect to '127.0.0.1', port {{[0-9]+}}, at {{.*}}: Connection refused
// ERRORS: write at {{.*}}: the socket is closed for writing: {{.*}}
// ERRORS: read_some at {{.*}}: the socket is closed: {{.*}}
// ERRORS: write at {{.*}}: the socket is closed: {{.*}}
// ERRORS: read_some at {{.*}}: Connection reset by peer
// ERRORS: accept at {{.*}}: the socket is closed: {{.*}}

template <class Action>
void expect_time_out(Action action) {
  try {
    action();
  } catch (const TimedOut& error) {
    std::printf("%s\n", error.what());
  }
}

void time_outs() {
  const Pair pair;
  expect_time_out([&] { (void)net::listen("127.0.0.1", 0).accept(1ms); });
  expect_time_out([&] { pair.server.read_some(0ms); });
  pair.client.write("half");
  expect_time_out([&] { pair.server.read_line(1ms); });
  expect_time_out([&] { pair.server.read(5, 1ms); });
  pair.client.write(" a line\n");
  std::printf("%s\n", pair.server.read_line(1h)->c_str());  // Its timer must not keep the run alive.
}
// TIME_OUTS: accept at {{.*}} has waited too long
// TIME_OUTS: read_some at {{.*}} has waited too long
// TIME_OUTS: read_line at {{.*}} has waited too long
// TIME_OUTS: read at {{.*}} has waited too long
// TIME_OUTS: half a line

void slow_reader() {
  const Pair pair;
  const auto piece = [](int number) { return std::string(100'000, static_cast<char>('a' + number % 26)); };
  int pieces = 0;
  expect_time_out([&] {
    for (; pieces < 2000; ++pieces) pair.server.write(piece(pieces), 1ms);
  });
  spawn([=, socket = pair.server] {
    for (int more = 0; more < 50; ++more) socket.write(piece(pieces + more));
  });
  int wrong = 0;
  for (int number = 0; number < pieces + 50; ++number) wrong += pair.client.read(100'000) != piece(number);
  std::printf("%d wrong\n", wrong);
  show_line("client", pair.client);
}
// SLOW_READER: write at {{.*}} has waited too long
// SLOW_READER: 0 wrong
// SLOW_READER: client: (end)

void lifetimes() {
  const net::Listener listener = net::listen("127.0.0.1", 0);
  const Pid room = spawn(
      [] { serve([all = std::vector<net::Socket>()](net::Socket one) mutable { all.push_back(one); }); });
  const Pid late = spawn([room] {
    receive<Go>();
    const auto socket = receive<net::Socket>();
    ask(room, socket);
    socket.write("it outlives the acceptor, but not its last user\n");
  });
  const net::Socket client = net::connect("127.0.0.1", listener.port());
  watch(spawn([=] { send(late, listener.accept()); }));
  receive<Down>();
  send(late, Go{});
  show_line("client", client);
  show_line("client", client);
}
// LIFETIMES: client: it outlives the acceptor, but not its last user
// LIFETIMES: client: (end)

void supervised() {
  const Pair pair;
  supervise([first = self(), given = pair.server] {
    const net::Listener listener = net::listen("127.0.0.1", 0);
    send(first, listener.port());
    const net::Socket opened = listener.accept();
    if (given.read_line() == "fail") throw std::runtime_error("as told");
    given.write("still here\n");
  });
  const net::Socket lost = net::connect("127.0.0.1", receive<int>());
  pair.client.write("fail\nanswer\n");
  const bool has_closed = lost.read_some().empty();
  const net::Socket second = net::connect("127.0.0.1", receive<int>());
  std::printf("%s, %s\n", has_closed ? "closed" : "open", pair.client.read_line()->c_str());
}
// SUPERVISED: recant: actor {{.*}} failed, and starts again (1 of 3): as told
// SUPERVISED: closed, still here

void blocked_worker() {
  const Pair pair;
  const std::array<int, 2> ends = outside([] {
    std::array<int, 2> made{};
    return pipe(made.data()) == 0 ? made : throw std::runtime_error("no pipe");
  });
  spawn([=, first = self(), socket = pair.server] {
    send(first, Go{});
    show_line("server", socket);
    outside([&] { return close(ends[1]); });
  });
  receive<Go>();
  pair.client.write("while the only worker is blocked\n");
  outside([&] {
    char byte = 0;
    return read(ends[0], &byte, 1);
  });
}
// BLOCKED_WORKER: server: while the only worker is blocked

int early() {
  const net::Listener listener = net::listen("127.0.0.1", 0);
  const int status = run([listener] {
    net::connect("127.0.0.1", listener.port()).write("hello\n");
    show_line("first run", listener.accept());
  });
  return status + run([] { lines(); });
}
// EARLY: first run: hello
// EARLY: 127.0.0.1:

int main(int /*argc*/, char** argv) {
  if (argv[1] == std::string("early")) return early();
  return run_scenario(argv[1], {SCENARIO(lines), SCENARIO(errors), SCENARIO(time_outs), SCENARIO(slow_reader),
                                SCENARIO(lifetimes), SCENARIO(supervised), SCENARIO(blocked_worker)});
}
