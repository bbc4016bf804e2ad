#include "shop.hpp"

void payment(int credit) {
  const auto charge = [&](Charge request) {
    if (request.amount > credit) return Reply{false, "the card was declined"};
    credit -= request.amount;
    return Reply{};
  };
  const auto refund = [&](Refund request) {
    credit += request.amount;
    return Reply{};
  };
  const auto report = [&](Report) { return Reply{true, "credit: " + std::to_string(credit)}; };
  for (;;) recant::receive(serve<Charge>(charge), serve<Refund>(refund), serve<Report>(report));
}
