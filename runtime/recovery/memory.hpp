#pragma once

#include <memory>
#include <recant/site.hpp>
#include <vector>

#include "image/image.hpp"
#include "image/loans.hpp"
#include "image/mappings.hpp"
#include "recovery/actor_threads.hpp"
#include "recovery/foreign_resources.hpp"

namespace recant::runtime {

struct Actor;

/// All the memory that a rollback of one actor restores, and what the actor holds at its border. Call
/// everything as process code.
class ActorMemory final : public image::Barrier {
 public:
  struct Saved : image::Image {
    image::Loans::Saved loans;
    image::Mappings::Saved mappings = 0;
  };

  explicit ActorMemory(Actor& actor) : actor_(actor) {}

  image::Heap& heap() { return heap_; }
  [[nodiscard]] const image::Heap& heap() const { return heap_; }
  image::Images& images() { return images_; }
  image::Loans& loans() { return loans_; }

  /// Null unless the actor has started a thread.
  [[nodiscard]] ActorThreads* threads() const { return threads_.get(); }
  const std::shared_ptr<ActorThreads>& share_with_threads();

  /// The actor has started a thread of the process, which may point into its heap where no search can see
  /// that.
  void expose() { is_exposed_ = true; }
  [[nodiscard]] bool is_exposed() const { return is_exposed_; }

  /// Descriptors that the actor has opened since its last checkpoint, only to read. Using one has no effect.
  std::vector<int>& private_files() { return private_files_; }

  ForeignResources& resources() { return resources_; }
  image::Mappings& mappings() { return mappings_; }

  void save(Saved& saved);
  /// Puts back the newest image. Null: the actor is deleted. Ends the process, naming `checkpoint`, if that
  /// would leave the process pointing at what it changes.
  void restore(const Saved* saved, Site checkpoint);
  void retire();

  /// Lets the kernel write anywhere in the heap, until the next image.
  void open();
  /// Has the actor's system calls trapped for as long as it is not final, or a page of its heap is protected.
  /// Then it also turns the write barriers on.
  void update_traps();

  // Any code may call these.
  [[nodiscard]] bool is_protected(const void* address) const noexcept override {
    return images_.protector_of(address) != nullptr;
  }
  bool store(void* to, const void* from, std::size_t size) noexcept override;

 private:
  Actor& actor_;
  image::Heap heap_;
  image::Images images_{heap_};
  image::Loans loans_;
  std::shared_ptr<ActorThreads> threads_;
  std::vector<int> private_files_;
  ForeignResources resources_;
  bool is_exposed_ = false;
  image::Mappings mappings_;
};

}  // namespace recant::runtime
