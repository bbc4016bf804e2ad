// Echoes lines, each in a transaction. "big" gets a reply of a megabyte. Prints its port, and ends on
// SIGTERM.
#include <csignal>
#include <iostream>
#include <recant/net.hpp>
#include <recant/service.hpp>

using namespace recant;

void connection(const net::Socket& socket) {
  try {
    for (;;) {
      Transaction tx;
      const auto line = socket.read_line();
      if (!line) return;
      socket.write((*line == "big" ? std::string(1 << 20, 'x') : *line) + "\n");
    }
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::message_size) socket.write("too long\n");
  }
}

int main() {
  return run([] {
    watch_signal(SIGTERM);
    const net::Listener listener = net::listen("127.0.0.1", 0);
    spawn([listener] {
      for (;;) spawn(connection, listener.accept());
    });
    std::cout << listener.port() << std::endl;
    receive<Signal>();
    std::cout << "goodbye\n";
    quit(0);
  });
}
