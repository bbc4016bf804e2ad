// spawn_tree DEPTH: each actor spawns ten, and counts its subtree.
#include <recant/actor.hpp>

#include "../measure.hpp"

using namespace recant;

void branch(Pid parent, long depth) {
  const int children = depth > 0 ? 10 : 0;
  for (int i = 0; i < children; ++i) spawn(branch, self(), depth - 1);
  long actors = 1;
  for (int i = 0; i < children; ++i) actors += receive<long>();
  send(parent, actors);
}

void root(long depth) {
  const long began = bench::nanoseconds();
  spawn(branch, self(), depth);
  const long actors = receive<long>();
  bench::report(actors, bench::nanoseconds() - began);
}

int main(int argc, char** argv) { return run(root, bench::argument(argc, argv, 1)); }
