// What every actor of a workload has: money, a store, and a numbered log that audit.py reads.
#pragma once

#include <iostream>
#include <map>
#include <recant/actor.hpp>
#include <string>
#include <utility>

#include "store.hpp"

/// Unlike a `Pid`, it is the same each time that a spawn is repeated.
using Name = long;

struct Peer {
  Name name = 0;
  recant::Pid pid;
};

/// Every message carries money, and its number in the stream of its sender, receiver and type.
struct Stamp {
  Peer from;
  long number = 0;
  long amount = 0;
  bool is_last = false;
};

struct Request {
  static constexpr char type = 'Q';
  Stamp stamp;
  bool wants_reply = false;
  std::string padding;  ///< Makes it a type that must be copied between heaps.
};

template <char Type>
struct Plain {
  static constexpr char type = Type;
  Stamp stamp;
};
using Reply = Plain<'R'>;
using Gift = Plain<'G'>;
using Handshake = Plain<'H'>;

class Member {
 public:
  Member(Name name, std::uint64_t seed, bool large) : dice(seed), store(large), name_(name) { say("begin"); }

  [[nodiscard]] Peer peer() const { return {name_, recant::self()}; }
  /// Differs between any two points of the actor's life that have a line of the log between them.
  [[nodiscard]] std::pair<long, std::uint64_t> mark() const { return {lines_, store.checksum()}; }

  std::string line(const std::string& event) {
    return std::to_string(name_) + " " + std::to_string(++lines_) + " " + event;
  }

  /// Logs in one of the ways that are held until the point is final.
  void say(const std::string& event) {
    const std::string text = line(event);
    if (lines_ % 5 == 0) {
      recant::on_commit([text] { std::printf("%s\n", text.c_str()); });
    } else if (lines_ % 5 == 1) {
      std::printf("%s\n", text.c_str());
    } else {
      std::cout << text << '\n';
    }
  }

  template <class Message>
  void post(const Peer& to, Message message, bool is_last = false) {
    message.stamp = {peer(), ++sent_[{to.name, Message::type}], dice.below(100), is_last};
    balance_ -= message.stamp.amount;
    say("send " + describe(to.name, Message::type, message.stamp));
    recant::send(to.pid, message);
  }

  template <class Message>
  void accept(const Message& message) {
    const Stamp& stamp = message.stamp;
    require(stamp.number == ++received_[{stamp.from.name, Message::type}], "messages come once and in order");
    balance_ += stamp.amount;
    store.change(dice);
    say("receive " + describe(stamp.from.name, Message::type, stamp));
  }

  Name name_child() {
    const Name child = name_ * 1000 + ++children_;
    say("spawn " + std::to_string(child));
    return child;
  }

  void end(const char* fate) {
    store.verify();
    say("end " + std::to_string(balance_) + " " + fate);
  }

  Dice dice;
  Store store;

 private:
  static std::string describe(Name other, char type, const Stamp& stamp) {
    return std::to_string(other) + " " + type + " " + std::to_string(stamp.number) + " " +
           std::to_string(stamp.amount);
  }

  Name name_;
  long lines_ = 0;
  long balance_ = 0;
  long children_ = 0;
  std::map<std::pair<Name, char>, long> sent_;
  std::map<std::pair<Name, char>, long> received_;
};
