// After: an exception that leaves the block undoes it, in every service that it reached.
#include "shop.hpp"

void checkout(const Shop& shop, const Order& order) {
  recant::Transaction all_or_nothing;
  for (const std::string& item : order.items) ask(shop.stock, Reserve{item});
  ask(shop.payment, Charge{order.price});
  ask(shop.shipping, Ship{order.destination});
}
