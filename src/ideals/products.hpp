// From sequences to products, and the maximal ones among many products.
#pragma once

#include <vector>

#include "klmst/decomposition.hpp"
#include "vasco/ideals.hpp"

namespace vasco::ideal {

/// The values that the box fixes, over the counters.
OmegaVector vector_of(const klmst::Machine& machine, const Box& box);
/// I_ξ for a sequence.
PrerunIdeal ideal_of(const klmst::Machine& machine, const Preruns& order, const klmst::Graph& sequence, Budget& budget);
/// Which of the distinct ideals no other includes.
std::vector<bool> maximal(const Preruns& order, const std::vector<const PrerunIdeal*>& sorted, Budget& budget);
/// Runs the whole decomposition, and reports its progress. `found` counts what the observer has collected.
/// If the options ask for a check and it fails, this throws LimitReached with the fault as its message.
/// Returns whether the checker has accepted the whole tree.
bool decompose_all(const klmst::Machine& machine, const Formula& goal, klmst::Settings settings,
                   klmst::Observer observer, const DecompositionOptions& options,
                   const std::function<std::size_t()>& found, Budget& budget);

/// `vasco::ideals` and `vasco::closure`, with a `klmst::Settings::revise`.
using Revision = std::function<void(klmst::Expansion&)>;
Ideals ideals(const Net& net, const Formula& goal, const IdealsOptions& options, const Revision& revise);
Closure closure(const Net& net, const Formula& goal, const DecompositionOptions& options, const Revision& revise);

/// A trie of products. A search for one that includes a given product matches shared prefixes once, and skips
/// branches that are too short.
template <class W>
class ProductTrie {
 public:
  using Words = wqo::Words<W>;
  using Product = typename Words::Ideal;

  /// Equal prefixes should be next to each other. The products must outlive the trie.
  ProductTrie(const Words& order, const std::vector<const Product*>& products, Budget& budget)
      : order_(order), budget_(budget) {
    for (Index i = 0; i < products.size(); ++i) {
      std::vector<Index> path{0};
      for (const auto& atom : *products[i]) {
        Index child = nodes_[path.back()].last_child;
        if (child == kNone || *nodes_[child].atom != atom) {
          nodes_.push_back({&atom, kNone, child});
          child = nodes_[path.back()].last_child = count(nodes_) - 1;
        }
        path.push_back(child);
      }
      budget.tick(20 * path.size());
      nodes_[path.back()].products.push_back(i);
      for (std::size_t depth = path.size() - 1; depth > 0; --depth) {
        const Node& node = nodes_[path[depth]];
        Node& parent = nodes_[path[depth - 1]];
        parent.steps = std::max(parent.steps, node.steps + (node.atom->star ? 0 : 1));
        parent.starred |= node.starred | (node.atom->star ? signature(*node.atom) : 0);
      }
    }
  }

  /// Whether `accept` takes the number of some product that includes this one.
  template <class Accept>
  [[nodiscard]] bool any_including(const Product& product, const Accept& accept) const {
    std::vector<std::uint64_t> signatures;
    for (const auto& atom : product) signatures.push_back(signature(atom));
    for (std::vector<std::pair<Index, std::size_t>> open{{0, 0}}; !open.empty();) {
      const auto [at, done] = open.back();
      open.pop_back();
      if (done == product.size() && std::ranges::any_of(nodes_[at].products, accept)) return true;
      for (Index child = nodes_[at].last_child; child != kNone; child = nodes_[child].sibling) {
        budget_.tick(15);
        const std::size_t further = order_.advance(product, done, *nodes_[child].atom);
        if (may_fit(signatures, further, nodes_[child])) open.emplace_back(child, further);
      }
    }
    return false;
  }

 private:
  struct Node {
    const typename Words::Factor* atom = nullptr;
    Index last_child = kNone;
    Index sibling = kNone;
    /// Of what follows: the most atoms without a star, and the signature of the others.
    Index steps = 0;
    std::uint64_t starred = 0;
    std::vector<Index> products;
  };

  static Index action_of(Index letter) { return letter; }
  static Index action_of(const Triples::Ideal& triple) { return std::get<1>(triple); }
  static std::uint64_t signature(const typename Words::Factor& atom) {
    std::uint64_t bits = 0;
    for (const auto& letter : atom.letters) bits |= std::uint64_t{1} << (action_of(letter) % 64);
    return bits;
  }

  // Each atom from `done` on that no star can absorb needs an atom of its own.
  static bool may_fit(const std::vector<std::uint64_t>& signatures, std::size_t done, const Node& node) {
    if (signatures.size() - done <= node.steps) return true;
    std::size_t needed = 0;
    for (std::size_t i = done; i < signatures.size() && needed <= node.steps; ++i)
      needed += (signatures[i] & ~node.starred) != 0 ? 1 : 0;
    return needed <= node.steps;
  }

  const Words& order_;
  Budget& budget_;
  std::vector<Node> nodes_{1};
};

}  // namespace vasco::ideal
