#include "actor/outbox.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <thread>
#include <vector>

namespace recant::runtime {
namespace {

using protocol::Tag;

class Action final : public Effect {
 public:
  Action(std::function<void()> action, bool is_output) : action_(std::move(action)), is_output_(is_output) {}
  void perform() noexcept override { action_(); }
  [[nodiscard]] bool is_output() const override { return is_output_; }

 private:
  std::function<void()> action_;
  bool is_output_;
};

class OutboxTest : public testing::Test {
 protected:
  static Tag tag(std::uint64_t serial) {
    return std::make_shared<protocol::Cell>(protocol::CheckpointId{1, serial});
  }

  std::shared_ptr<Effect> submit(char name, const std::vector<Tag>& tags, bool is_output = true) {
    auto effect = std::make_shared<Action>([this, name] { performed += name; }, is_output);
    outbox.submit(protocol::TagSet(tags), effect);
    return effect;
  }

  Outbox outbox;
  std::string performed;
  const Tag first = tag(1);
  const Tag second = tag(2);
};

TEST_F(OutboxTest, PerformsAnEffectWhenAllItsTagsAreFinalInOrderOfSubmission) {
  submit('a', {first});
  submit('b', {second, first});
  submit('c', {});
  submit('d', {first});
  outbox.make_final(*second);
  outbox.release();
  EXPECT_EQ("c", performed);
  EXPECT_TRUE(outbox.has_pending());
  outbox.make_final(*first);
  outbox.release();
  EXPECT_EQ("cabd", performed);
  EXPECT_FALSE(outbox.has_pending());
}

TEST_F(OutboxTest, NeverPerformsAnEffectThatWasWithdrawn) {
  const auto withdrawn = submit('a', {first, second});
  submit('b', {first});
  outbox.make_final(*first);
  outbox.withdraw(*withdrawn);
  outbox.release();
  EXPECT_EQ("b", performed);
  EXPECT_FALSE(outbox.has_pending());
}

TEST_F(OutboxTest, ReleasingOnlyOutputStopsAtTheUsersCode) {
  submit('a', {});
  submit('b', {}, false);
  submit('c', {});
  outbox.release_output_if_free();
  EXPECT_EQ("a", performed);
  outbox.release();
  EXPECT_EQ("abc", performed);
}

TEST_F(OutboxTest, AnEffectThatSubmitsAnotherEndsBeforeThatBegins) {
  const auto outer = [&] {
    submit('b', {});
    outbox.release();
    performed += 'a';
  };
  outbox.submit(protocol::TagSet(), std::make_shared<Action>(outer, false));
  outbox.release();
  EXPECT_EQ("ab", performed);
}

TEST_F(OutboxTest, ReleasingIfFreeLeavesItsEffectsToTheThreadThatIsPerforming) {
  const auto slow = [&] {
    std::thread([&] {
      submit('b', {});
      outbox.release_if_free();
    }).join();
    performed += 'a';
  };
  outbox.submit(protocol::TagSet(), std::make_shared<Action>(slow, false));
  outbox.release_if_free();
  EXPECT_EQ("ab", performed);
}

}  // namespace
}  // namespace recant::runtime
