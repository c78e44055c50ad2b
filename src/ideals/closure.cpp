// The downward closure of the language (Habermehl, Meyer and Wimmel 2010): the labels of the perfect sequences.
// Silent cycles stay symbolic, and a family whose words are all known is dropped.
#include <set>

#include "ideals/products.hpp"

namespace vasco {
namespace {

using Letters = wqo::Words<wqo::FiniteSet>;

Index position_of(const std::vector<std::string>& alphabet, const std::string& letter) {
  const auto found = std::ranges::lower_bound(alphabet, letter);
  return found != alphabet.end() && *found == letter ? static_cast<Index>(found - alphabet.begin()) : kNone;
}

class Language {
 public:
  Language(const Net& net, Closure& closure) : closure_(closure) {
    std::set<std::string> alphabet;
    for (const Transition& t : net.transitions) alphabet.insert(t.letter());
    alphabet.erase("");
    closure.alphabet.assign(alphabet.begin(), alphabet.end());
    for (const Transition& t : net.transitions) letters_.push_back(position_of(closure.alphabet, t.letter()));
  }

  [[nodiscard]] std::vector<bool> visible() const {
    std::vector<bool> result;
    for (const Index letter : letters_) result.push_back(letter != kNone);
    return result;
  }

  void add(const klmst::Graph& sequence) {
    Letters::Ideal product;
    for (const klmst::MarkedWitnessGraph& part : klmst::Components(sequence).parts) {
      product.push_back(atom_of(sequence, part.edges, true));
      product.push_back(atom_of(sequence, part.exits, false));
    }
    Budget unmetered;
    closure_.products.push_back(order_.reduced(std::move(product), unmetered));
  }

  // Tests the first products, which came from the coarsest sequences, and the latest, which came from neighbours.
  [[nodiscard]] bool is_known(const klmst::Graph& family) const {
    constexpr std::size_t kEachEnd = 16;
    const auto& products = closure_.products;
    const klmst::Components components(family);
    std::vector<Letters::Factor> stars;
    for (const auto& part : components.parts) stars.push_back(atom_of(family, part.edges, true));
    for (std::size_t i = 0; i < products.size(); ++i) {
      if (i == kEachEnd) i = std::max(i, products.size() - kEachEnd);
      if (includes(products[i], family, components, stars)) return true;
    }
    return false;
  }

  void keep_maximal(Budget& budget) {
    auto& products = closure_.products;
    std::sort(products.begin(), products.end());
    products.erase(std::unique(products.begin(), products.end()), products.end());
    std::vector<const Letters::Ideal*> pointers;
    for (const auto& product : products) pointers.push_back(&product);
    const ideal::ProductTrie<wqo::FiniteSet> trie(order_, pointers, budget);
    std::vector<Letters::Ideal> kept;
    for (std::size_t i = 0; i < products.size(); ++i) {
      if (!trie.any_including(products[i], [&](Index j) { return j != i; })) kept.push_back(products[i]);
    }
    products = std::move(kept);
  }

 private:
  [[nodiscard]] Letters::Factor atom_of(const klmst::Graph& graph, const std::vector<Index>& edges, bool star) const {
    std::set<Index> letters;
    for (const Index e : edges)
      letters.insert(graph.edges[e].action == kNone ? kNone : letters_[graph.edges[e].action]);
    letters.erase(kNone);
    return {star, {letters.begin(), letters.end()}};
  }

  // Matches all paths at once: each component gets the furthest position in the product that a path to it needs.
  [[nodiscard]] bool includes(const Letters::Ideal& product, const klmst::Graph& family,
                              const klmst::Components& components, const std::vector<Letters::Factor>& stars) const {
    const auto match = [&](std::size_t at, const Letters::Factor& atom) {
      if (atom.letters.empty()) return at;
      while (at < product.size() && !order_.absorbs(product[at], atom)) ++at;
      return at < product.size() && product[at].star ? at : at + 1;
    };
    std::vector<std::size_t> position(stars.size());
    for (std::size_t j = 0; j < stars.size(); ++j) {
      const std::size_t after = match(position[j], stars[j]);
      if (after > product.size()) return false;
      for (const Index e : components.parts[j].exits) {
        std::size_t& next = position[components.of[family.edges[e].to]];
        next = std::max(next, match(after, atom_of(family, {e}, false)));
      }
    }
    return true;
  }

  Closure& closure_;
  Letters order_{{}};
  std::vector<Index> letters_;  // by action
};

}  // namespace

Closure closure(const Net& net, const Formula& goal, const DecompositionOptions& options) {
  return ideal::closure(net, goal, options, {});
}

Closure ideal::closure(const Net& net, const Formula& goal, const DecompositionOptions& options,
                       const Revision& revise) {
  Budget budget(options.limits);
  validate(net, goal);
  const System system(net);
  Closure result;
  Language language(net, result);
  klmst::Observer observer;
  observer.on_run = [&](const klmst::Graph& sequence, const std::optional<Witness>& /*witness*/) {
    return language.add(sequence), true;
  };
  observer.is_wanted = [&](const klmst::Graph& family) { return !language.is_known(family); };
  try {
    const klmst::Settings settings{
        .detail = klmst::Detail::language, .visible = language.visible(), .pump = std::nullopt, .revise = revise};
    const bool checked = ideal::decompose_all(
        klmst::Machine(system), goal, settings, observer, options, [&] { return result.products.size(); }, budget);
    language.keep_maximal(budget);
    result.checked = checked;
  } catch (const LimitReached& limit) {
    result.limit = limit.what();
  }
  return result;
}

bool Closure::contains(const std::vector<std::string>& word) const {
  Letters::Element letters;
  for (const std::string& letter : word) letters.push_back(position_of(alphabet, letter));
  return wqo::has_element(Letters({}), products, letters);
}

std::optional<std::vector<std::string>> separating_word(const Closure& a, const Closure& b, const Limits& limits) {
  if (!a.complete() || !b.complete()) throw InputError("a partial closure cannot be compared");
  Budget budget(limits);
  const Letters order({count(a.alphabet)});
  std::vector<Letters::Ideal> in_letters_of_a;
  for (Letters::Ideal product : b.products) {
    for (Letters::Factor& atom : product) {
      for (Index& letter : atom.letters) letter = position_of(a.alphabet, b.alphabet[letter]);
      std::erase(atom.letters, kNone);
    }
    in_letters_of_a.push_back(order.reduced(std::move(product), budget));
  }
  for (const Letters::Ideal& product : a.products) {
    budget.tick(20 * b.products.size());
    const std::optional<Letters::Element> letters = wqo::separate(order, product, in_letters_of_a, budget);
    if (!letters) continue;
    std::vector<std::string> word;
    for (const Index letter : *letters) word.push_back(a.alphabet[letter]);
    return word;
  }
  return std::nullopt;
}

}  // namespace vasco
