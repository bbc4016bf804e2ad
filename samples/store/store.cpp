// Usage: store --port N [--file PATH]
//
// A key-value server that Redis's clients can use. Each connection is an actor, and asks the shards. With a
// file, no reply leaves before the changes that it tells of are on disk: the runtime sees to that.
#include <algorithm>
#include <cctype>
#include <climits>
#include <csignal>
#include <iostream>
#include <recant/isolation.hpp>
#include <span>

#include "client.hpp"
#include "shards.hpp"

using namespace recant;
using Words = std::vector<std::string>;

const char* const ok = "+OK\r\n";

/// Throws unless the command exists, and has a right number of arguments.
void check_form(const Words& words) {
  const auto is_any_of = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, words[0]) != names.end();
  };
  const auto require = [&](bool fits) {
    if (!fits) throw Refused("wrong number of arguments for '" + words[0] + "' command");
  };
  const std::size_t count = words.size() - 1;
  if (is_any_of({"get", "incr"})) return require(count == 1);
  if (is_any_of({"set", "incrby", "decrby"})) return require(count == 2);
  if (is_any_of({"del", "exists", "mget"})) return require(count >= 1);
  if (is_any_of({"dbsize", "multi", "exec", "discard", "quit"})) return require(count == 0);
  if (words[0] == "mset") return require(count >= 2 && count % 2 == 0);
  if (words[0] == "ping") return require(count <= 1);
  std::string name = words[0].substr(0, 64);
  std::ranges::replace_if(name, [](unsigned char byte) { return std::iscntrl(byte) != 0; }, ' ');
  throw Refused("unknown command '" + name + "'");
}

void append(std::string& reply, const std::string& part) {
  if (reply.size() + part.size() > largest_reply) throw Refused("the reply is too large");
  reply += part;
}

std::string execute(const Shards& shards, const Words& words) {
  const std::string_view name = words[0];
  const auto keys = std::span(words).subspan(1);
  const auto get = [&](const std::string& key) {
    return bulk(ask<std::optional<std::string>>(shards.of(key), Get{key}));
  };
  const auto add = [&](long long amount) {
    return integer(ask<long long>(shards.of(keys[0]), Add{keys[0], amount}));
  };
  if (name == "get") return get(keys[0]);
  if (name == "set" || name == "mset") {
    for (std::size_t at = 0; at < keys.size(); at += 2) ask(shards.of(keys[at]), Set{keys[at], keys[at + 1]});
    return ok;
  }
  if (name == "mget") {
    std::string reply = array(keys.size());
    for (const std::string& key : keys) append(reply, get(key));
    return reply;
  }
  if (name == "del" || name == "exists") {
    int count = 0;
    for (const std::string& key : keys)
      count += name == "del" ? ask<bool>(shards.of(key), Erase{key}) : ask<bool>(shards.of(key), Has{key});
    return integer(count);
  }
  if (name == "incr") return add(1);
  if (name == "incrby") return add(require_integer(keys[1]));
  if (name == "decrby") {
    const long long amount = require_integer(keys[1]);
    if (amount == LLONG_MIN) throw Refused("decrement would overflow");
    return add(-amount);
  }
  if (name == "dbsize") return integer(shards.count_keys());
  return keys.empty() ? "+PONG\r\n" : bulk(keys[0]);
}

/// One request to one shard is atomic by itself.
std::string execute_atomically(const Shards& shards, const Words& words) {
  const std::string_view name = words[0];
  const bool takes_many_keys = name == "mget" || name == "mset" || name == "del" || name == "exists";
  if (name != "dbsize" && !(takes_many_keys && words.size() > 2)) return execute(shards, words);
  Transaction tx{isolated};
  return execute(shards, words);
}

/// What MULTI has queued.
struct Queue {
  std::vector<Words> commands;
  std::size_t size = 0;
  bool has_errors = false;
};

/// A command that fails undoes the others.
std::string execute_all(const Shards& shards, const Queue& queue) {
  if (queue.has_errors) return "-EXECABORT Transaction discarded because of previous errors.\r\n";
  try {
    Transaction tx{isolated};
    std::string reply = array(queue.commands.size());
    for (const Words& words : queue.commands) append(reply, execute(shards, words));
    return reply;
  } catch (const Refused& refusal) {
    return std::string("-EXECABORT Transaction discarded because of: ") + refusal.what() + "\r\n";
  }
}

std::string answer(const Shards& shards, Command& command, std::optional<Queue>& queue) try {
  check_form(command.words);
  const std::string_view name = command.words[0];
  if (name == "quit") return ok;
  if (name == "multi") {
    if (queue) return "-ERR MULTI calls can not be nested\r\n";
    queue.emplace();
    return ok;
  }
  if (name == "exec" || name == "discard") {
    if (!queue) throw Refused(name == "exec" ? "EXEC without MULTI" : "DISCARD without MULTI");
    const Queue queued = *std::exchange(queue, std::nullopt);
    return name == "exec" ? execute_all(shards, queued) : ok;
  }
  if (!queue) return execute_atomically(shards, command.words);
  queue->size += command.size;
  if (queue->size > largest_request) throw Refused("the transaction is too large");
  queue->commands.push_back(std::move(command.words));
  return "+QUEUED\r\n";
} catch (const Refused& refusal) {
  if (queue) queue->has_errors = true;
  return std::string("-ERR ") + refusal.what() + "\r\n";
}

void converse(const Shards& shards, Client& client) try {
  std::optional<Queue> queue;
  for (bool quits = false; !quits;) {
    Command command = client.read_command();
    if (command.words.empty()) continue;
    for (char& letter : command.words[0]) letter = static_cast<char>(std::tolower(letter));
    quits = command.words[0] == "quit" && command.words.size() == 1;
    client.reply(answer(shards, command, queue));
  }
} catch (const Malformed& problem) {
  client.reply(std::string("-ERR Protocol error: ") + problem.what() + "\r\n");
}

/// The socket closes when this actor ends.
void connection(const Shards& shards, const net::Socket& socket) try {
  Client client(socket);
  converse(shards, client);
  client.flush();
} catch (const HungUp&) {
  return;
} catch (const std::system_error&) {
  return;
}

void server(int port) {
  watch_signal(SIGTERM);
  watch_signal(SIGINT);
  const Shards shards = Shards::start();
  const net::Listener listener = net::listen("127.0.0.1", port);
  std::cout << "listening on 127.0.0.1:" << listener.port() << std::endl;
  spawn([=] {
    for (;;) spawn(connection, shards, listener.accept());
  });
  receive<Signal>();
  quit(0);
}

int main(int argc, char** argv) try {
  long long port = -1;
  std::string file = ":memory:";
  bool is_understood = argc % 2 == 1;
  for (int at = 1; at + 1 < argc; at += 2) {
    const std::string option = argv[at];
    if (option == "--port") port = to_integer(argv[at + 1]).value_or(-1);
    if (option == "--file") file = argv[at + 1];
    is_understood &= option == "--port" || option == "--file";
  }
  if (!is_understood || port < 0 || port > 65535) {
    std::cerr << "Usage: store --port N [--file PATH]\n";
    return 2;
  }
  open_store(file);
  return run(server, static_cast<int>(port));
} catch (const StoreError& error) {
  std::cerr << "store: " << error.what() << '\n';
  return 1;
}
