// Before: every step needs an opposite, and the caller must remember how far it got.
#include "shop.hpp"

void checkout(const Shop& shop, const Order& order) {
  std::vector<std::string> reserved;
  bool charged = false;
  try {
    for (const std::string& item : order.items) {
      ask(shop.stock, Reserve{item});
      reserved.push_back(item);
    }
    ask(shop.payment, Charge{order.price});
    charged = true;
    ask(shop.shipping, Ship{order.destination});
  } catch (...) {
    if (charged) ask(shop.payment, Refund{order.price});
    for (const std::string& item : reserved) ask(shop.stock, Release{item});
    throw;
  }
}
