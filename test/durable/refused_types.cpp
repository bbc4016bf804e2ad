// What cannot be stored is a compile error that names the field.
//
// RUN: not %cxx -isystem %S/Inputs/system -c %s -o %t.o 2>&1 | FileCheck %s --implicit-check-not=error:
#include <library.hpp>
#include <memory>
#include <recant/durable.hpp>

using namespace recant;

struct Session {
  Pid client;
};
struct Desk {
  std::map<int, std::vector<Session>> sessions;
};
struct Callback {
  void (*call)();
};
struct Text {
  const char* letters;
};
struct Fixed {
  const int id = 0;
};
struct Base {
  int id;
};
struct Shadow : Base {
  int id;
};
struct List : std::vector<int> {};
struct Built {
  explicit Built(int given) : value(given) {}
  int value;
};
union Either {
  int number;
  float real;
};
struct Owner {
  std::unique_ptr<int> owned;
};

void actor() {
  // CHECK:      refused_types.cpp:[[@LINE+2]]:{{[0-9]+}}: error: 'Desk' cannot be stored: 'sessions[].second[].client' is 'Pid', which names an actor of this run only
  // CHECK:      refused_types.cpp:11:7: note: it is declared here
  Durable<Desk> desk("a");
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: 'Callback' cannot be stored: 'call' is 'void (*)()', which is an address
  Durable<Callback> callback("b");
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: 'Text' cannot be stored: 'letters' is 'const char *', which is an address
  Durable<Text> text("c");
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: 'Shadow' cannot be stored: 'id' is 'int', which shares its name with a field of a base
  Durable<Shadow> shadow("d");
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: 'List' cannot be stored: it derives from 'std::vector<int>'
  Durable<List> list("e");
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: {{.*}} cannot be stored: '[]' is 'Built', which has no public default constructor
  Durable<std::vector<Built>> built("f");
  Durable<Built> given("g", Built(1));
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: 'Either' cannot be stored: it is 'Either', which is a union
  Durable<Either> either("h");
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: 'Closed' cannot be stored: it is 'Closed', which is a library's class with private parts
  Durable<Closed> closed("i");
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: 'Fixed' cannot be stored: 'id' is 'int', which cannot be loaded while it is const
  Durable<Fixed> fixed("j");
  // CHECK: [[@LINE+1]]:{{[0-9]+}}: error: '{{.*}}Pid' cannot be stored: it is '{{.*}}Pid', which names an actor
  DurableMap<Pid, int> by_actor("k");
  // CHECK: refused_types.cpp:{{[0-9:]+}} error: 'Owner' cannot be stored: 'owned' is 'std::unique_ptr<int>', which holds an address
  const auto unseen = std::make_unique<DurableMap<int, Owner>>("l");
}
