#pragma once

#include <recant/net.hpp>
#include <string>

#include "../../runtime/Inputs/scenario.hpp"

/// The two ends of a connection on loopback.
struct Pair {
  Pair() {
    const net::Listener listener = net::listen("127.0.0.1", 0);
    client = net::connect("127.0.0.1", listener.port());
    server = listener.accept();
    listener.close();
  }

  net::Socket client;
  net::Socket server;
};

inline void show_line(const char* who, const net::Socket& socket) {
  std::printf("%s: %s\n", who, socket.read_line().value_or("(end)").c_str());
}

template <class Action>
void expect_error(std::errc expected, Action action) {
  try {
    action();
    std::printf("no error\n");
  } catch (const std::system_error& error) {
    std::printf("%s%s\n", error.code() == expected ? "" : "unexpected: ", error.what());
  }
}
