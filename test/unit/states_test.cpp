#include "actor/states.hpp"

#include <gtest/gtest.h>

namespace recant::runtime {
namespace {

TEST(StatesDeathTest, AnIllegalMoveStopsTheProgramWhereAssertionsAreOn) {
  Checked<Life> life;
  life.move_to(Life::alive);
  life.move_to(Life::cancelled);
  EXPECT_FALSE(is_legal(Life::cancelled, Life::alive));
#ifdef RECANT_ASSERTIONS
  EXPECT_DEATH(life.move_to(Life::alive), "internal error at .*states.hpp:[0-9]+: is_legal");
#endif
}

}  // namespace
}  // namespace recant::runtime
