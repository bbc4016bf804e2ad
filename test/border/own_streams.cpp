// Each actor has its own format, locale and buffer for the standard streams.
// RUN: %cxx %s -o %t
#include <algorithm>
#include <boost/io/ios_state.hpp>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "../runtime/Inputs/scenario.hpp"

/// Prints as code that is not rewritten does.
void print_unseen(const char* text) {
  static std::streambuf* const global_buffer = std::cout.rdbuf();
  global_buffer->sputn(text, std::ssize(std::string_view(text)));  // recant-allow
}

void print_on_request() {
  const Pid from = receive<Pid>();
  std::cout << 255 << ' ' << 1234.5678 << '\n';
  send(from, 0);
}

void have_printed(Pid printer) {
  send(printer, self());
  receive<int>();
}

// RUN: %scenario apart 0
// APART: 255 1234.568
// APART: ....ff
void apart() {
  const Pid other = spawn(print_on_request);
  std::cout << std::hex << std::setfill('.') << std::setw(6);
  have_printed(other);
  std::cout << 255 << '\n';
}

struct Commas : std::numpunct<char> {
  char do_thousands_sep() const override { return ','; }
  std::string do_grouping() const override { return "\3"; }
};

// RUN: %scenario inherited 0
// INHERITED-COUNT-2: 255 1,234.6
// INHERITED: outside 1,234.6
// INHERITED: on_commit 1,234.6
void inherited() {
  std::cout.imbue(std::locale(std::cout.getloc(), new Commas));
  std::cout << std::fixed << std::setprecision(1);
  have_printed(spawn(print_on_request));
  have_printed(spawn([] { send(spawn(print_on_request), receive<Pid>()); }));
  outside([] { std::cout << "outside " << 1234.5678 << '\n'; });
  Transaction tx;
  on_commit([] { std::cout << "on_commit " << 1234.5678 << '\n'; });
  std::cout << std::scientific;
}

void set_precision(std::ios_base& stream) { stream.precision(2); }

// RUN: %scenario restored 0
// RESTORED: 255 1234.568 1
// RESTORED: 255
void restored() {
  const Checkpoint t = check();
  if (t.attempt() == 0) {
    std::cout.imbue(std::locale(std::cout.getloc(), new Commas));
    set_precision(std::cout);
    std::cout << std::hex << std::setw(30);
    std::wcout << std::hex;
    std::cout.setstate(std::ios::failbit);
    if (!std::cout) rollback(t);
  }
  commit(t);
  std::cout << 255 << ' ' << 1234.5678 << ' ' << t.attempt() << '\n';
  std::wcout << 255 << L'\n';
}

struct Capture {
  std::ostringstream text;
  std::streambuf* old = std::cout.rdbuf(text.rdbuf());
  ~Capture() { std::cout.rdbuf(old); }
};

// RUN: %scenario redirected 0
// REDIRECTED: captured: rewritten, unseen
// REDIRECTED: the server prints again
void redirected() {
  const Pid server = spawn([boss = self()] {
    if (receive<bool>()) {
      const Capture capture;
      std::cout << "rewritten, ";
      print_unseen("unseen");
      send(boss, capture.text.str());
      receive<int>();
    }
    std::cout << "the server prints again\n";
  });
  try {
    Transaction tx;
    send(server, true);
    throw std::runtime_error(receive<std::string>());
  } catch (const std::runtime_error& error) {
    std::cout << "captured: " << error.what() << '\n';
  }
  send(server, false);
}

struct Where {};
std::ostream& operator<<(std::ostream& out, Where /*where*/) {
  return out << (&out == &std::cout ? "cout" : "other");
}

// RUN: %scenario handed_on 0
// HANDED_ON: ff,10, 255
// HANDED_ON: cout 0.33
// HANDED_ON: other
void handed_on() {
  {
    const boost::io::ios_flags_saver saver(std::cout);
    std::cout << std::hex;
    std::ranges::copy(std::vector{255, 16}, std::ostream_iterator<int>(std::cout, ","));
  }
  std::ostream* const out = &std::cout;
  *out << ' ' << 255 << '\n';
  set_precision(*out);
  out->setf(std::ios::fixed);
  std::cout << Where() << ' ' << 1.0 / 3 << '\n';
  std::cerr << Where() << '\n';
}

int main(int /*count*/, char** arguments) {
  std::cout.precision(7);
  const int status = run_scenario(arguments[1], {SCENARIO(apart), SCENARIO(inherited), SCENARIO(restored),
                                                 SCENARIO(redirected), SCENARIO(handed_on)});
  return std::cout.precision() == 7 ? status : 3;
}
