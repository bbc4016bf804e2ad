// A node that waits for a socket or a signal keeps the run alive. A socket is good on its own node only.
// RUN: %cxx --mpi -Wall -Wextra -Werror %s -o %t
// RUN: export RECANT_PLACEMENT=spread
// RUN: for n in 1 2; do env RECANT_THREADS=$n %{launch} -np 2 %t 2>&1 | FileCheck %s; done
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <recant/net.hpp>
#include <recant/service.hpp>
#include <thread>

using namespace recant;
using namespace std::chrono_literals;

struct Undo {};

void echo(Pid first) {
  const net::Listener listener = net::listen("127.0.0.1", 0);
  send(first, listener.port());
  const net::Socket socket = listener.accept();
  serve([&](const std::string& prefix) { socket.write(prefix + *socket.read_line() + "\n"); });
}

void signalled(Pid first) {
  watch_signal(SIGUSR1);
  outside([] {
    std::thread([] {
      std::this_thread::sleep_for(50ms);
      kill(getpid(), SIGUSR1);
    }).detach();
  });
  send(first, receive<Signal>());
}

void stranger() {
  serve([](const net::Socket&) { std::cout << "a socket has come to node " << this_node() << '\n'; });
}

int main() {
  return run([] {
    const Pid server = spawn_on(1, echo, self());
    const net::Socket client = net::connect("127.0.0.1", receive<int>());
    client.write("line\n");
    try {
      Transaction tx;
      ask(server, std::string("undone "));
      throw Undo{};
    } catch (Undo) {
      ask(server, std::string("final "));
    }
    std::cout << *client.read_line() << '\n';
    // CHECK: final line

    spawn_on(1, signalled, self());
    std::cout << (receive<Signal>().number == SIGUSR1 ? "signalled\n" : "wrong\n");
    // CHECK: signalled

    const Pid near = spawn_on(0, stranger);
    const Pid far = spawn_on(1, stranger);
    watch(spawn([client, near, far] {
      ask(near, client);
      send(far, client);
    }));
    std::cout << receive<Down>().error << '\n';
    // CHECK: a socket has come to node 0
    // CHECK: sockets.cpp:[[@LINE-4]]: {{.*}}recant::net::Socket
  });
}
