// Programs shaped like real ones. A request is an urgent message, and a server has a turn for each that it
// may get.
#include <random>

#include "generator.hpp"

namespace explorer {
namespace {

class Services {
 public:
  Services(std::uint64_t seed, Size size) : random_(seed), large_(size == Size::large) {}

  std::string write() {
    const std::size_t servers = large_ ? 2 + below(3) : 1 + below(2) + below(2);
    for (std::size_t index = 0; index < servers; ++index) servers_.push_back({std::string(1, "wxyz"[index])});
    std::string text;
    const std::size_t clients = large_ ? 3 + below(2) : 2;
    for (std::size_t index = 0; index < clients; ++index) text += write_client("pqrs"[index], index == 0);
    // A server asks only later ones, so its own requests are all known by its turn.
    for (std::size_t index = 0; index < servers; ++index) text += write_server(index);
    if (has_helper_) text += "K: recv !, answer; ";
    return text;
  }

 private:
  struct Server {
    std::string name;
    std::size_t requests = 0;
  };

  std::size_t below(std::size_t bound) { return random_() % bound; }

  std::string block(bool isolated, const std::string& body) {
    const std::string variable = " t" + std::to_string(++blocks_);
    const std::size_t dice = below(6);
    return (isolated ? "isolate" : "check") + variable + (below(10) == 0 ? " !, " : ", ") + body +
           (dice < 2    ? "either"
            : dice == 2 ? "retry"
                        : "commit") +
           variable + ", ";
  }

  std::string ask(std::size_t first_server) {
    Server& server = servers_[first_server + below(servers_.size() - first_server)];
    ++server.requests;
    return "send " + server.name + " !, " + (below(8) == 0 ? "" : "recv " + server.name + ", ");
  }

  std::string write_client(char name, bool must_isolate) {
    std::string steps;
    for (std::size_t round = 0, rounds = large_ ? 1 + below(2) : 1; round < rounds; ++round) {
      std::string body;
      for (std::size_t count = 1 + below(large_ ? 3 : 2); count > 0; --count) {
        const std::size_t dice = below(12);
        has_helper_ |= dice == 0;
        const std::string step = dice == 0 ? "spawn K, send K !, recv K, " : ask(0);
        body += dice == 1 || dice == 2 ? block(dice == 1, step) : dice == 3 ? step + "fail, " : step;
      }
      const std::size_t dice = must_isolate ? 0 : below(6);
      steps += dice == 5 ? body : block(dice != 4, body);
    }
    return name + (": " + steps) + "; ";
  }

  std::string write_server(std::size_t index) {
    const bool is_gateway = index + 1 < servers_.size() && below(3) == 0;
    const std::size_t style = below(12);
    std::string steps;
    for (std::size_t turn = 0; turn < servers_[index].requests; ++turn) {
      const std::string work =
          (is_gateway ? ask(index + 1) : "") + (style == 4 ? "fail, answer, " : "answer, ");
      if (style < 2) {
        steps += block(style == 0, "recv !, " + work);
      } else {
        steps += "recv !, " + (style < 4 ? block(style == 2, work) : work);
      }
    }
    return servers_[index].name + ": " + steps + "recv !; ";
  }

  std::mt19937_64 random_;
  bool large_;
  std::vector<Server> servers_;
  std::size_t blocks_ = 0;
  bool has_helper_ = false;
};

}  // namespace

std::string write_services(std::uint64_t seed, Size size) { return Services(seed, size).write(); }

}  // namespace explorer
