#include "engines/explicit/monitor.hpp"

#include <algorithm>
#include <unordered_map>

#include "engines/explicit/distances.hpp"

namespace vasco::engines {

// A literal is twice a node, plus one if it is negated.
class Monitor::Builder {
 public:
  Builder(std::vector<std::int64_t>& excess, const std::vector<Tokens>& marking, Budget& budget)
      : excess_(excess), marking_(marking), budget_(budget) {}

  Index literal_of(const Formula& formula) {
    budget_.tick(20 + 4 * formula.terms().size());
    if (formula.is_atom()) return atom_literal(formula);
    const Index negated = formula.kind() == Formula::Kind::any ? 1 : 0;
    Key literals;
    for (const Formula& part : formula.parts()) literals.push_back(literal_of(part) ^ negated);
    std::ranges::sort(literals);
    literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    const auto [known, is_new] = conjunctions_.try_emplace(std::move(literals), count(excess_));
    if (is_new) {
      excess_.push_back(0);
      for (const std::int64_t literal : known->first) link(known->second, static_cast<Index>(literal));
    }
    return 2 * known->second + negated;
  }

  void link(Index conjunction, Index literal) {
    const bool negated = literal % 2 == 1;
    excess_[conjunction] += (excess_[literal / 2] <= 0) == negated ? 1 : 0;
    parents.push_back({literal / 2, {conjunction, negated ? 1 : -1}});
  }

  std::vector<std::pair<Index, FastArc>> uses;
  std::vector<std::pair<Index, FastArc>> parents;

 private:
  using Key = std::vector<std::int64_t>;
  struct Hash {
    std::size_t operator()(const Key& key) const {
      std::size_t hash = 0;
      for (const std::int64_t item : key) hash = hash_step(hash, static_cast<std::size_t>(item));
      return hash;
    }
  };

  // Of an atom and its negation, the node is the one whose first factor is positive.
  Index atom_literal(const Formula& atom) {
    const bool negated = atom.terms()[0].value < 0;
    const std::int64_t bound = Distances::bound_of(atom);
    atom_.assign(1, negated ? -bound - 1 : bound);
    for (const auto& [place, factor] : atom.terms())
      atom_.insert(atom_.end(), {place, (negated ? -1 : 1) * factor.small()});
    auto known = atoms_.find(atom_);
    if (known == atoms_.end()) {
      known = atoms_.emplace(atom_, count(excess_)).first;
      std::int64_t& excess = excess_.emplace_back(-atom_[0]);
      for (std::size_t i = 1; i < atom_.size(); i += 2) {
        const auto place = static_cast<Index>(atom_[i]);
        excess += atom_[i + 1] * marking_[place];
        uses.push_back({place, {known->second, static_cast<Tokens>(atom_[i + 1])}});
      }
    }
    return 2 * known->second + (negated ? 1 : 0);
  }

  std::vector<std::int64_t>& excess_;
  const std::vector<Tokens>& marking_;
  Budget& budget_;
  Key atom_;  // its bound, and then places and factors
  std::unordered_map<Key, Index, Hash> atoms_;
  std::unordered_map<Key, Index, Hash> conjunctions_;
};

Monitor::Monitor(const std::vector<Formula>& goals, const std::vector<Tokens>& marking, Budget& budget)
    : excess_(goals.size()), announced_(goals.size()) {
  Builder builder(excess_, marking, budget);
  for (Index goal = 0; goal < goals.size(); ++goal) {
    builder.link(goal, builder.literal_of(goals[goal]));
    if ((announced_[goal] = excess_[goal] <= 0)) arrivals_.push_back(goal);
  }
  const auto each_of = [](const auto& pairs) {
    return [&pairs](const auto& put) {
      for (const auto& [list, arc] : pairs) put(list, arc);
    };
  };
  uses_ = {marking.size(), each_of(builder.uses)};
  parents_ = {excess_.size(), each_of(builder.parents)};
}

std::size_t Monitor::flip(Index node) {
  const bool holds = excess_[node] <= 0;
  if (node < announced_.size() && holds && !announced_[node]) {
    announced_[node] = true;
    arrivals_.push_back(node);
  }
  std::size_t work = 2 + parents_[node].size() / 2;
  for (const FastArc& parent : parents_[node]) work += add(parent.index, holds ? parent.weight : -parent.weight);
  return work;
}

}  // namespace vasco::engines
