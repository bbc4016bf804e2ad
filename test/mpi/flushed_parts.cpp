// mpirun gives a node a terminal, but nobody watches it: a flush must not show a part of a line.
// RUN: %cxx --mpi %s -o %t
// RUN: %{launch} -n 1 %t | FileCheck %s --match-full-lines
// RUN: %{launch} -n 2 %t | FileCheck %s --match-full-lines
// CHECK-DAG: the other actor
// CHECK-DAG: first half, second half
#include <iostream>
#include <recant/actor.hpp>

using namespace recant;

void other(Pid first) {
  std::cout << "the other actor" << std::endl;
  send(first, 0);
}

int main() {
  return run([] {
    std::cout << "first half, " << std::flush;
    spawn_on(0, other, self());
    receive<int>();
    std::cout << "second half" << std::endl;
  });
}
