#include "engines/diagram/reachable.hpp"

#include <numeric>

#include "engines/diagram/filter.hpp"
#include "engines/diagram/layers.hpp"
#include "engines/diagram/race.hpp"
#include "engines/diagram/way_back.hpp"
#include "model/deep_stack.hpp"

namespace vasco::engines {

using diagram::Node;

struct ReachableSet::Parts {
  const System& system;
  std::unique_ptr<diagram::Attempt> attempt;
  Node all = diagram::kEmpty;
  std::optional<diagram::Layers> layers;

  template <class Work>
  auto deeply(const Work& work) const {
    decltype(work()) result{};
    with_deep_stack(attempt->levels.top(), [&] { result = work(); });
    return result;
  }

  Node filtered(Node set, const Formula& formula, diagram::Wanted wanted) const {
    return deeply(
        [&] { return diagram::filtered(attempt->nodes, attempt->levels, set, formula, wanted, attempt->budget); });
  }

  const diagram::Layers& layers_of_all() {
    if (!layers) layers.emplace(attempt->nodes, attempt->levels, all, attempt->budget);
    return *layers;
  }

  template <class Tokens>
  bool contains(Node set, const std::vector<Tokens>& marking) const {
    Terms part;
    for (Index level = attempt->levels.top(); level > 0 && set != diagram::kEmpty; --level) {
      part.clear();
      for (const Index p : attempt->levels.places_at(level)) {
        if (marking[p] != 0) part.push_back({p, marking[p]});
      }
      attempt->budget.tick(15 + attempt->levels.places_at(level).size() / 2);
      set = attempt->nodes.child(set, attempt->levels.find(level, part));
    }
    return set != diagram::kEmpty;
  }
};

ReachableSet::ReachableSet(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
ReachableSet::~ReachableSet() = default;

std::unique_ptr<ReachableSet> ReachableSet::of(const System& system, Budget& budget) {
  if (!system.open.empty()) return nullptr;
  std::unique_ptr<diagram::Attempt> winner = diagram::race(diagram::essential(system, budget), budget);
  if (!winner) return nullptr;
  const Node all = winner->fixpoint->result();
  winner->fixpoint.reset();
  return std::unique_ptr<ReachableSet>(
      new ReachableSet(std::make_unique<Parts>(Parts{system, std::move(winner), all})));
}

ReachableSet::Set ReachableSet::all() const { return parts_->all; }

ReachableSet::Set ReachableSet::where(Set set, const Formula& formula) {
  return parts_->filtered(set, formula, diagram::Wanted::all);
}

std::optional<Marking> ReachableSet::find(Set set, const Formula& formula) {
  std::vector<Marking> found = list(parts_->filtered(set, formula, diagram::Wanted::some), 1);
  return found.empty() ? std::nullopt : std::optional(std::move(found[0]));
}

bool ReachableSet::contains(Set set, const Marking& marking) const { return parts_->contains(set, marking); }

Integer ReachableSet::greatest(const Terms& sum) { return parts_->layers_of_all().greatest(sum); }

std::optional<Witness> ReachableSet::run_to(const Marking& marking) {
  const auto is_reachable = [&](const std::vector<Tokens>& other) { return parts_->contains(all(), other); };
  return diagram::way_back(parts_->system, marking, is_reachable, parts_->attempt->budget);
}

Json ReachableSet::proof() { return parts_->layers_of_all().proof(); }

Integer ReachableSet::count(Set set, const std::vector<Terms>& needs, const std::vector<Index>& widths) {
  if (set == kEmpty) return 0;
  diagram::Attempt& attempt = *parts_->attempt;
  return parts_->deeply([&] {
    return set == all()
               ? parts_->layers_of_all().count_covering(needs, widths)
               : diagram::Layers(attempt.nodes, attempt.levels, set, attempt.budget).count_covering(needs, widths);
  });
}

// The paths in order, as on an odometer. Values are numbered as they turned up, so the first lie near the source.
std::vector<Marking> ReachableSet::list(Set set, std::size_t most) {
  const diagram::Attempt& attempt = *parts_->attempt;
  const Index top = attempt.levels.top();
  std::vector<Marking> markings;
  std::vector<std::span<const diagram::Edge>> left(top + 1);  // by level: the edge of the path, and those after it
  for (Index level = top; set != kEmpty && markings.size() < most;) {
    for (; level > 0; --level) {
      left[level] = attempt.nodes.edges(set);
      set = left[level][0].child;
    }
    Marking& marking = markings.emplace_back(attempt.levels.places());
    for (Index at = 1; at <= top; ++at) add_to(marking, attempt.levels.marking(at, left[at][0].value));
    attempt.budget.tick(20 + 4 * marking.size());
    while (level < top && left[level + 1].size() == 1) ++level;
    if (level == top) break;
    left[level + 1] = left[level + 1].subspan(1);
    set = left[level + 1][0].child;
  }
  return markings;
}

}  // namespace vasco::engines
