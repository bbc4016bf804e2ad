#include <iostream>

#include "shop.hpp"

void place(const Shop& shop, const Order& order) {
  std::string outcome = "shipped";
  try {
    checkout(shop, order);
  } catch (const Refused& refusal) {
    outcome = std::string("refused: ") + refusal.what();
  }
  std::cout << outcome << '\n';
  for (const recant::Pid service : {shop.stock, shop.payment, shop.shipping}) {
    const std::string report = ask(service, Report{});
    std::cout << "  " << report << '\n';
  }
}

void customer() {
  const std::map<std::string, int> shelves = {{"kettle", 1}, {"mug", 4}};
  const Shop shop{recant::spawn(stock, shelves), recant::spawn(payment, 100), recant::spawn(shipping)};

  place(shop, {{"kettle", "mug"}, 40, "Lisbon"});
  // These fail at the first, the second and the third step.
  place(shop, {{"mug", "mug", "kettle"}, 50, "Lisbon"});
  place(shop, {{"mug", "mug"}, 75, "Lisbon"});
  place(shop, {{"mug"}, 10, "Atlantis"});
}

int main() { return recant::run(customer); }
