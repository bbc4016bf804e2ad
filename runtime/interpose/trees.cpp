// The compiled part of `std::map` and `std::set`, with write barriers. These are the textbook steps for a
// red-black tree, on libstdc++'s nodes: the header's parent is the root, and its children are the two ends.
#include <map>
#include <utility>

#include "interpose/interpose.hpp"
#include "recovery/barriers.hpp"

namespace recant::interpose {
namespace {

using Node = std::_Rb_tree_node_base;

enum class Side : bool { left, right };

class Tree {
  using enum Side;

 public:
  Tree(Node& header, image::Barrier& barrier) : header_(header), store_{barrier} {}

  void insert(Node* node, Node* parent, Side side) {
    store_(*node, {std::_S_red, parent, nullptr, nullptr});
    if (parent == &header_) {
      store_(header_, {header_._M_color, node, node, node});
    } else {
      store_(child(parent, side), node);
      if (parent == child(&header_, side)) store_(child(&header_, side), node);
    }
    mend_red_pair(node);
  }

  void erase(Node* node) {
    for (const Side side : {left, right}) {
      if (node != child(&header_, side)) continue;
      Node* const inner = child(node, other(side));
      store_(child(&header_, side), inner != nullptr ? outermost(inner, side) : node->_M_parent);
    }
    // The place that is given up is the node's own, or that of its successor, which then stands in for it.
    Node* const taken =
        node->_M_left != nullptr && node->_M_right != nullptr ? outermost(node->_M_right, left) : node;
    Node* const orphan = taken->_M_left != nullptr ? taken->_M_left : taken->_M_right;
    Node* const parent = taken->_M_parent == node ? taken : taken->_M_parent;
    const bool loses_black = !is_red(taken);
    replace(taken, orphan);
    if (taken != node) {
      replace(node, taken);
      paint(taken, node->_M_color);
      for (const Side side : {left, right}) attach(taken, side, child(node, side));
    }
    if (loses_black) mend_missing_black(orphan, parent);
  }

 private:
  static Side other(Side side) { return side == left ? right : left; }
  static Node*& child(Node* node, Side side) { return side == left ? node->_M_left : node->_M_right; }
  static bool is_red(const Node* node) { return node != nullptr && node->_M_color == std::_S_red; }

  static Node* outermost(Node* node, Side side) {
    while (child(node, side) != nullptr) node = child(node, side);
    return node;
  }

  [[nodiscard]] Node* root() const { return header_._M_parent; }

  void paint(Node* node, std::_Rb_tree_color colour) {
    if (node != nullptr && node->_M_color != colour) store_(node->_M_color, colour);
  }

  void attach(Node* parent, Side side, Node* node) {
    store_(child(parent, side), node);
    if (node != nullptr) store_(node->_M_parent, parent);
  }

  void replace(Node* former, Node* node) {
    Node* const parent = former->_M_parent;
    store_(former == root() ? header_._M_parent : child(parent, parent->_M_left == former ? left : right),
           node);
    if (node != nullptr) store_(node->_M_parent, parent);
  }

  /// Moves `node` down to that side.
  void rotate(Node* node, Side side) {
    Node* const riser = child(node, other(side));
    attach(node, other(side), child(riser, side));
    replace(node, riser);
    attach(riser, side, node);
  }

  void mend_red_pair(Node* node) {
    while (node != root() && is_red(node->_M_parent)) {
      Node* parent = node->_M_parent;
      Node* const grandparent = parent->_M_parent;
      const Side side = grandparent->_M_left == parent ? left : right;
      Node* const uncle = child(grandparent, other(side));
      paint(grandparent, std::_S_red);
      if (is_red(uncle)) {
        paint(parent, std::_S_black);
        paint(uncle, std::_S_black);
        node = grandparent;
        continue;
      }
      if (node != child(parent, side)) {
        rotate(parent, side);
        parent = node;
      }
      paint(parent, std::_S_black);
      rotate(grandparent, other(side));
      break;
    }
    paint(root(), std::_S_black);
  }

  /// The paths through `node`, which may be null, have one black node too few.
  void mend_missing_black(Node* node, Node* parent) {
    while (node != root() && !is_red(node)) {
      const Side side = parent->_M_left == node ? left : right;
      if (is_red(child(parent, other(side)))) {
        paint(child(parent, other(side)), std::_S_black);
        paint(parent, std::_S_red);
        rotate(parent, side);
      }
      Node* sibling = child(parent, other(side));
      if (!is_red(sibling->_M_left) && !is_red(sibling->_M_right)) {
        paint(sibling, std::_S_red);
        node = std::exchange(parent, parent->_M_parent);
        continue;
      }
      if (!is_red(child(sibling, other(side)))) {
        rotate(sibling, other(side));
        sibling = child(parent, other(side));
      }
      paint(sibling, parent->_M_color);
      paint(parent, std::_S_black);
      paint(child(sibling, other(side)), std::_S_black);
      rotate(parent, side);
      return;
    }
    paint(node, std::_S_black);
  }

  Node& header_;
  image::BarrierStore store_;
};

constinit Next<void(bool, Node*, Node*, Node&)> next_insert(
    "_ZSt29_Rb_tree_insert_and_rebalancebPSt18_Rb_tree_node_baseS0_RS_");
constinit Next<Node*(Node*, Node&)> next_erase(
    "_ZSt28_Rb_tree_rebalance_for_erasePSt18_Rb_tree_node_baseRS_");

}  // namespace
}  // namespace recant::interpose

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's names are reserved

void std::_Rb_tree_insert_and_rebalance(const bool on_left, std::_Rb_tree_node_base* node,
                                        std::_Rb_tree_node_base* parent,
                                        std::_Rb_tree_node_base& header) noexcept {
  using namespace recant::interpose;
  recant::image::Barrier* const barrier = recant::runtime::running_barrier();
  if (barrier == nullptr) return (*next_insert)(on_left, node, parent, header);
  Tree(header, *barrier).insert(node, parent, on_left ? Side::left : Side::right);
}

std::_Rb_tree_node_base* std::_Rb_tree_rebalance_for_erase(std::_Rb_tree_node_base* const node,
                                                           std::_Rb_tree_node_base& header) noexcept {
  using namespace recant::interpose;
  recant::image::Barrier* const barrier = recant::runtime::running_barrier();
  if (barrier == nullptr) return (*next_erase)(node, header);
  Tree(header, *barrier).erase(node);
  return node;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
