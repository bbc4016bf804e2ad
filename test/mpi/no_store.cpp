// A store is refused on more than one node, before its file is made.
//
// RUN: rm -rf %t && mkdir %t && cd %t
// RUN: %cxx --mpi %s -o program
// RUN: %{launch} -np 2 ./program | FileCheck %s
// RUN: test ! -e store.db
// CHECK: cannot open the store 'store.db': the program runs on 2 nodes, and a store needs just one
#include <cstdio>
#include <recant/durable.hpp>

int main() {
  try {
    recant::open_store("store.db");
  } catch (const recant::StoreError& error) {
    std::puts(error.what());
  }
  return recant::run([] {});
}
