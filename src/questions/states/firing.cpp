#include "questions/states/firing.hpp"

#include <algorithm>
#include <unordered_map>

#include "model/terms.hpp"

namespace vasco::census {
namespace {

bool may_fire(const Transition& transition, const Marking& marking) {
  return covers(marking, transition.pre) &&
         std::ranges::all_of(transition.inhibitors, [&](const Term& arc) { return marking[arc.index] < arc.value; });
}

Marking after_firing(const Transition& transition, Marking marking) {
  add_to(marking, transition.pre, -1);
  for (const Index p : transition.resets) marking[p] = 0;
  add_to(marking, transition.post);
  return marking;
}

}  // namespace

bool visit_markings(const Net& net, const VisitMarking& visit, Budget& budget) {
  std::unordered_map<Marking, Index, MarkingHash> numbers;
  std::vector<const Marking*> markings;
  const auto number_of = [&](Marking marking) {
    budget.tick(40 + 3 * marking.size());
    if (markings.size() == kNone) throw LimitReached("memory");
    const auto [known, is_new] = numbers.try_emplace(std::move(marking), count(markings));
    if (is_new) markings.push_back(&known->first);
    return known->second;
  };
  const Marking least = net.initial();
  const auto is_source = [&](const Marking& marking) {
    for (Index p = 0; p < marking.size(); ++p) {
      if (net.places[p].at_least ? marking[p] < least[p] : marking[p] != least[p]) return false;
    }
    return true;
  };
  std::vector<Index> successors(net.transitions.size());
  for (Index next = number_of(least); next < markings.size(); ++next) {
    const Marking& marking = *markings[next];
    for (Index t = 0; t < successors.size(); ++t) {
      const Transition& transition = net.transitions[t];
      budget.tick(4);
      successors[t] = may_fire(transition, marking) ? number_of(after_firing(transition, marking)) : kNone;
    }
    if (!visit(marking, successors)) return false;
    for (Index p = is_source(marking) ? 0 : count(marking); p < marking.size(); ++p) {
      if (!net.places[p].at_least) continue;
      Marking larger = marking;
      larger[p] += 1;
      number_of(std::move(larger));
    }
  }
  return true;
}

std::vector<Marking> first_markings(const Net& net, std::size_t most, Budget& budget) {
  std::vector<Marking> markings;
  const auto keep = [&](const Marking& marking, const std::vector<Index>& /*successors*/) {
    markings.push_back(marking);
    return markings.size() < most;
  };
  if (most > 0) visit_markings(net, keep, budget);
  return markings;
}

}  // namespace vasco::census
