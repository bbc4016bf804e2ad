// A destructor in a library may close a resource, as `std::unique_ptr<FILE, decltype(&fclose)>` and a
// directory iterator do. No such call stands in the user's source, and a rollback would revive its owner,
// which would then close it again. So closing settles wherever it happens. The linker wraps the first two for
// the program's own objects; libstdc++ calls the third from inside.
#include <dirent.h>

#include <cstdio>
#include <recant/rt/effects.hpp>

#include "interpose/interpose.hpp"

namespace recant::interpose {
namespace {

constinit Next<int(DIR*)> real_closedir("closedir");

}  // namespace

extern "C" {

int __real_fclose(std::FILE* file);
int __real_pclose(std::FILE* file);

int __wrap_fclose(std::FILE* file) {
  rt::settle_before_io({});
  return __real_fclose(file);
}

int __wrap_pclose(std::FILE* file) {
  rt::settle_before_io({});
  return __real_pclose(file);
}

int closedir(DIR* directory) {
  rt::settle_before_io({});
  return (*real_closedir)(directory);
}

}  // extern "C"
}  // namespace recant::interpose
