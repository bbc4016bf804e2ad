// A shop of three services. An order needs all three to agree, and any of them may refuse.
#pragma once

#include <map>
#include <recant/actor.hpp>
#include <stdexcept>
#include <string>
#include <vector>

struct Shop {
  recant::Pid stock;
  recant::Pid payment;
  recant::Pid shipping;
};

struct Order {
  std::vector<std::string> items;
  int price;
  std::string destination;
};

/// Reserves, charges and ships. If it throws `Refused`, the shop is as it was before.
void checkout(const Shop& shop, const Order& order);

void stock(std::map<std::string, int> shelves);
void payment(int credit);
void shipping();

struct Reserve {
  std::string item;
};
struct Charge {
  int amount;
};
struct Ship {
  std::string destination;
};
struct Report {};

// The compensations. Only checkout_before.cpp needs them, and the handlers that serve them.
struct Release {
  std::string item;
};
struct Refund {
  int amount;
};

template <class Body>
struct Request {
  recant::Pid from;
  Body body;
};

struct Reply {
  bool accepted = true;
  std::string text;
};

struct Refused : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Sends a request and waits for the text of its reply. Throws `Refused`.
template <class Body>
std::string ask(recant::Pid service, Body body) {
  recant::send(service, Request<Body>{recant::self(), std::move(body)});
  auto reply = recant::receive<Reply>();
  if (!reply.accepted) throw Refused(reply.text);
  return reply.text;
}

/// A clause of `receive` that answers each request for `Body` with what `handler` returns.
template <class Body, class Handler>
auto serve(Handler handler) {
  return
      [handler](const Request<Body>& request) { recant::send(request.from, Reply(handler(request.body))); };
}
