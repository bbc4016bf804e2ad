// payload KIND BYTES MESSAGES: a client makes a string (kind 0) or a vector of numbers (kind 1) for each
// request, and the server answers with its size. The result is the sum of those sizes.
#include <recant/service.hpp>
#include <string>
#include <vector>

#include "../measure.hpp"

using namespace recant;

void client(bool sends_numbers, long bytes, long messages) {
  const long began = bench::nanoseconds();
  const Pid server = spawn([] {
    serve([](const std::string& text) { return std::ssize(text); },
          [](const std::vector<long>& numbers) { return 8 * std::ssize(numbers); });
  });
  long total = 0;
  for (long message = 0; message < messages; ++message) {
    total += sends_numbers ? ask<long>(server, std::vector<long>(bytes / 8, message))
                           : ask<long>(server, std::string(bytes, 'x'));
  }
  bench::report(total, bench::nanoseconds() - began);
}

int main(int argc, char** argv) {
  const auto number = [&](int index) { return bench::argument(argc, argv, index); };
  return run(client, number(1) != 0, number(2), number(3));
}
