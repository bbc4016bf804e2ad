#include "recovery/pointer_check.hpp"

#include <algorithm>
#include <cstring>
#include <map>
#include <mutex>
#include <set>

#include "actor/describe.hpp"
#include "actor/node.hpp"
#include "base/symbols.hpp"
#include "image/copy.hpp"
#include "image/process_search.hpp"

namespace recant::runtime {
namespace {

using namespace std::chrono_literals;
using image::Chunk;
using image::find_block;
using Line = std::pair<const char*, int>;

constexpr unsigned first_rollbacks = 4;
constexpr int time_per_search = 50;

/// Decides which rollbacks get a search.
class Budget {
 public:
  bool allows(Line line, Instant now) {
    static constinit thread_local Line last_spent;
    const Instant due = due_.load(std::memory_order_relaxed);
    // The clock starts again with each run.
    if (now >= due || now < last_search_.load(std::memory_order_relaxed)) return true;
    if (line == last_spent) return false;
    const std::scoped_lock lock(mutex_);
    if (unsigned& count = searches_[line]; count < first_rollbacks) return ++count > 0;
    last_spent = line;
    return false;
  }

  void spend(Instant began, Instant cost) {
    last_search_ = began;
    due_ = began + time_per_search * cost;
  }

  /// False if `root` has been named before.
  bool is_news(const std::string& root) {
    const std::scoped_lock lock(mutex_);
    return named_.insert(root).second;
  }

 private:
  std::atomic<Instant> last_search_{};
  std::atomic<Instant> due_{};
  std::mutex mutex_;
  std::map<Line, unsigned> searches_;
  std::set<std::string> named_;
};

Budget& budget() {
  static Budget& only = *new Budget;  // Used until the process ends.
  return only;
}

std::vector<std::byte> bytes_of(Chunk block) {
  std::vector<std::byte> bytes(block.size());
  image::copy_raw(bytes.data(), block.data(), block.size());
  return bytes;
}

}  // namespace

PointerCheck::PointerCheck(const Actor& actor, const image::Heap& heap, Site checkpoint)
    : actor_(actor), heap_(heap), checkpoint_(checkpoint) {
  const std::optional<bool> setting = actor.node->settings().check_pointers;
  if (heap.chunks().empty() || setting == false) return;
  const Scheduler& clock = actor.node->scheduler();
  const Instant began = clock.now();
  if (setting != true && !budget().allows({checkpoint.file, checkpoint.line}, began)) return;
  const std::size_t words_read = search();
  // Under a seed the clock stands still meanwhile.
  budget().spend(began, std::max<Instant>(clock.now() - began, words_read * 1ns));
}

[[gnu::noinline]] std::size_t PointerCheck::search() {
  auto [crossings, words_read] = image::search_from_program();
  std::erase_if(crossings,
                [&](const image::Crossing& crossing) { return !heap_.may_hold_block_at(crossing.target); });
  if (crossings.empty()) return words_read;

  const std::vector<Chunk> blocks = heap_.blocks();
  std::vector<bool> is_reached(blocks.size());
  while (!crossings.empty()) {
    const auto [root, target] = crossings.back();
    crossings.pop_back();
    const auto index = find_block(blocks, target);
    if (!index || is_reached[*index]) continue;
    is_reached[*index] = true;
    const std::vector<std::byte>& bytes =
        reached_.emplace_back(root, blocks[*index], bytes_of(blocks[*index])).bytes;
    for (std::size_t offset = 0; offset < bytes.size(); offset += sizeof(void*)) {
      const void* word = nullptr;
      std::memcpy(&word, &bytes[offset], sizeof word);
      if (image::is_chunk_memory(word)) crossings.push_back({root, word});
    }
    words_read += bytes.size() / sizeof(void*);
  }
  return words_read + blocks.size();
}

void PointerCheck::compare() const {
  const std::vector<Chunk> blocks = heap_.blocks();
  const auto leads = [&](const Reached& reached) {
    return '\'' + symbol_at(reached.root) + "' leads to the heap of " + describe(actor_);
  };
  for (const Reached& reached : reached_) {
    const auto index = find_block(blocks, reached.block.data());
    if (index && blocks[*index].data() == reached.block.data() && bytes_of(blocks[*index]) == reached.bytes)
      continue;
    exit_at_once(located(
        checkpoint_,
        "the global " + leads(reached) + ", and the rollback to this line " +
            (index ? "changes" : "takes away") +
            " what it points to; fill it, or first use its library, in main(), outside() or on_commit()"));
  }
  if (actor_.node->settings().check_pointers != true) return;
  const void* last_root = nullptr;
  for (const Reached& reached : reached_) {
    if (std::exchange(last_root, reached.root) == reached.root || !budget().is_news(symbol_at(reached.root)))
      continue;
    actor_.node->failures().add_of_process(
        "the pointer check",
        leads(reached) + ", which is being rolled back; fill it inside outside() or on_commit()");
  }
}

}  // namespace recant::runtime
