#include <sstream>

#include "shop.hpp"

void stock(std::map<std::string, int> shelves) {
  const auto reserve = [&](const Reserve& request) {
    if (shelves[request.item] == 0) return Reply{false, "no " + request.item + " in stock"};
    --shelves[request.item];
    return Reply{};
  };
  const auto release = [&](const Release& request) {
    ++shelves[request.item];
    return Reply{};
  };
  const auto report = [&](Report) {
    std::ostringstream text;
    text << "in stock:";
    for (const auto& [item, count] : shelves) text << ' ' << count << ' ' << item;
    return Reply{true, text.str()};
  };
  for (;;) recant::receive(serve<Reserve>(reserve), serve<Release>(release), serve<Report>(report));
}
