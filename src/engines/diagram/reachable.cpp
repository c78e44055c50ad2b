#include "engines/diagram/reachable.hpp"

#include "engines/diagram/filter.hpp"
#include "engines/diagram/layers.hpp"
#include "engines/diagram/race.hpp"
#include "engines/diagram/trace.hpp"
#include "model/deep_stack.hpp"

namespace vasco::engines {

using diagram::Node;

struct ReachableSet::Parts {
  System core;
  std::vector<Index> origins;  // of its actions
  std::unique_ptr<diagram::Attempt> attempt;
  std::optional<diagram::Tracer> tracer;
  std::optional<diagram::Layers> layers;

  template <class Work>
  auto deeply(const Work& work) const {
    decltype(work()) result{};
    with_deep_stack(attempt->levels.top(), [&] { result = work(); });
    return result;
  }

  Node filtered(Node set, const Formula& formula, diagram::Wanted wanted, std::uint64_t most_work = UINT64_MAX) const {
    return deeply([&] {
      return diagram::filtered(attempt->nodes, attempt->levels, set, formula, wanted, attempt->budget, most_work);
    });
  }

  const diagram::Layers& layers_of_all() {
    if (!layers) layers.emplace(attempt->nodes, attempt->levels, attempt->fixpoint.result(), attempt->budget);
    return *layers;
  }
};

ReachableSet::ReachableSet(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
ReachableSet::~ReachableSet() = default;

std::unique_ptr<ReachableSet> ReachableSet::of(const System& system, Budget& budget) {
  if (!system.open.empty()) return nullptr;
  auto parts = std::make_unique<Parts>();
  parts->core = diagram::essential(system, budget, &parts->origins);
  parts->attempt = diagram::race(parts->core, budget);
  return std::unique_ptr<ReachableSet>(parts->attempt ? new ReachableSet(std::move(parts)) : nullptr);
}

ReachableSet::Set ReachableSet::all() const { return parts_->attempt->fixpoint.result(); }

ReachableSet::Set ReachableSet::where(Set set, const Formula& formula) {
  return parts_->filtered(set, formula, diagram::Wanted::all);
}

std::optional<ReachableSet::Set> ReachableSet::try_some(Set set, const Formula& formula, std::uint64_t most_work) {
  const Node some = parts_->filtered(set, formula, diagram::Wanted::some, most_work);
  return some == kNone ? std::nullopt : std::optional(some);
}

std::optional<Marking> ReachableSet::find(Set set, const Formula& formula) {
  std::vector<Marking> found = list(parts_->filtered(set, formula, diagram::Wanted::some), 1);
  return found.empty() ? std::nullopt : std::optional(std::move(found[0]));
}

Integer ReachableSet::greatest(const Terms& sum) { return parts_->layers_of_all().greatest(sum); }

std::optional<Witness> ReachableSet::run_to(const Marking& marking) {
  diagram::Attempt& attempt = *parts_->attempt;
  attempt.budget.tick(5 * marking.size());
  const std::vector<diagram::Value> values = attempt.levels.values_of(sparse(marking));
  Node set = all();
  for (Index level = attempt.levels.top(); level > 0; --level) set = attempt.nodes.child(set, values[level]);
  if (set == diagram::kEmpty) return std::nullopt;
  diagram::Tracer& tracer = parts_->tracer ? *parts_->tracer : parts_->tracer.emplace(attempt, parts_->core);
  const std::vector<Index> word = parts_->deeply([&] { return tracer.word_to(values); });
  return Witness{parts_->core.initial, renamed(compressed(word), parts_->origins)};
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
