// A destructor in a library may close a directory, as that of a directory iterator does. No such call stands
// in the user's source, and a rollback would revive its owner, which would then close it again. So closing
// settles wherever it happens.
#include <dirent.h>

#include <recant/rt/effects.hpp>

#include "interpose/interpose.hpp"

namespace recant::interpose {
namespace {

constinit Next<int(DIR*)> real_closedir("closedir");

}  // namespace

extern "C" {

int closedir(DIR* directory) {
  rt::settle_before_io({});
  return (*real_closedir)(directory);
}

}  // extern "C"
}  // namespace recant::interpose
