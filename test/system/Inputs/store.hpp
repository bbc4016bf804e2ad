#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <list>
#include <map>
#include <recant/actor.hpp>
#include <string>
#include <vector>

/// Stops the process even in work that is about to be undone: no actor may ever see a broken state.
inline void require(bool holds, const char* expectation) {
  if (holds) return;
  const std::string text = expectation;
  recant::outside([&] {
    std::fprintf(stderr, "broken: %s\n", text.c_str());
    std::abort();
  });
}

/// Small enough to travel in a message, and the same on every platform.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27U) * 0x94d049bb133111eb;
    return bits ^ bits >> 31U;
  }
  unsigned below(std::size_t bound) { return static_cast<unsigned>(next() % bound); }
  bool one_in(unsigned odds) { return below(odds) == 0; }

 private:
  std::uint64_t state_;
};

/// Heap state of many shapes, with a checksum that lives on the stack. A byte that a rollback fails to
/// restore sets the two apart for good.
class Store {
 public:
  /// A large one is over 1 MiB, so its pages are tracked rather than copied.
  explicit Store(bool large) : words_(large ? 150'000 : 20), largest_blob_(large ? 700'000 : 3000) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store() { std::free(bytes_); }

  [[nodiscard]] std::uint64_t checksum() const { return checksum_; }

  void change(Dice& dice) {
    // Many scattered writes make the tracker give up on single pages.
    for (unsigned count = dice.one_in(20) ? 60 : 1; count > 0; --count) {
      const std::size_t place = dice.below(words_.size());
      const std::uint64_t step = dice.next();
      words_[place] += step;
      checksum_ += step * (2 * place + 1);
    }
    change_note(dice);
    if (dice.one_in(6)) change_blobs(dice);
    if (dice.one_in(4)) append_byte(static_cast<unsigned char>(dice.next()));
  }

  void verify() const {
    std::uint64_t sum = 0;
    for (std::size_t place = 0; place < words_.size(); ++place) sum += words_[place] * (2 * place + 1);
    for (const auto& [key, note] : notes_) sum += weigh(note);
    for (const std::string& blob : blobs_) sum += weigh(blob);
    for (std::size_t place = 0; place < byte_count_; ++place) sum += bytes_[place];
    require(sum == checksum_, "the heap matches the stack");
  }

 private:
  /// Reads a few bytes of every page.
  static std::uint64_t weigh(const std::string& text) {
    std::uint64_t sum = text.size();
    for (std::size_t place = 0; place < text.size(); place += 509) sum = sum * 31 + text[place];
    return sum;
  }

  static std::string text(Dice& dice, std::size_t longest) {
    const std::size_t size = dice.below(longest);
    return std::string(size, static_cast<char>('a' + dice.below(26)));
  }

  void change_note(Dice& dice) {
    const unsigned key = dice.below(16);
    checksum_ -= weigh(notes_[key]);
    if (dice.one_in(3)) {
      notes_.erase(key);
    } else {
      checksum_ += weigh(notes_[key] = text(dice, 100));
    }
  }

  /// Makes the heap gain and lose chunks.
  void change_blobs(Dice& dice) {
    if (blobs_.size() > dice.below(3)) {
      checksum_ -= weigh(blobs_.front());
      blobs_.pop_front();
    } else {
      checksum_ += weigh(blobs_.emplace_back(text(dice, largest_blob_)));
    }
  }

  void append_byte(unsigned char byte) {
    void* const grown = std::realloc(bytes_, byte_count_ + 1);
    require(grown != nullptr, "there is memory");
    bytes_ = static_cast<unsigned char*>(grown);
    bytes_[byte_count_++] = byte;
    checksum_ += byte;
  }

  std::vector<std::uint64_t> words_;
  std::map<unsigned, std::string> notes_;
  std::list<std::string> blobs_;
  unsigned char* bytes_ = nullptr;
  std::size_t byte_count_ = 0;
  std::size_t largest_blob_;
  std::uint64_t checksum_ = 0;
};
