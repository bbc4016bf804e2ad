#include "shop.hpp"

void shipping() {
  int parcels = 0;
  const auto ship = [&](const Ship& request) {
    if (request.destination == "Atlantis") return Reply{false, "no courier goes to " + request.destination};
    ++parcels;
    return Reply{};
  };
  const auto report = [&](Report) { return Reply{true, "parcels: " + std::to_string(parcels)}; };
  for (;;) recant::receive(serve<Ship>(ship), serve<Report>(report));
}
