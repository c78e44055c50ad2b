#include "model/colouring.hpp"

#include <algorithm>
#include <map>

#include "model/colours/coloured_net.hpp"

namespace vasco::colours {
namespace {

// What a binding asks of a marking: at least a positive value in a place, and less than the opposite of a negative one.
using Demands = Terms;

Formula all_met(const Demands& demands) {
  std::vector<Formula> atoms;
  for (const auto& [place, value] : demands) {
    atoms.push_back(value > 0 ? Formula::at_least({{place, 1}}, value) : Formula::at_most({{place, 1}}, -value - 1));
  }
  return Formula::all(std::move(atoms));
}

// Some place of a set is marked exactly if their sum is positive.
Formula any_met(const std::vector<Demands>& options) {
  std::vector<Formula> parts;
  Terms marked;
  for (const Demands& demands : options) {
    if (demands.size() == 1 && demands[0].value == 1) {
      marked.push_back(demands[0]);
    } else {
      parts.push_back(all_met(demands));
    }
  }
  parts.push_back(Formula::at_least(std::move(marked), 1));
  return Formula::any(std::move(parts));
}

// Splits each option into its demands on the first coloured place and the rest, and joins the heads that have the same
// rests: (a ∧ r) ∨ (b ∧ r) is (a ∨ b) ∧ r.
Formula factored(const Colouring& colouring, std::vector<Demands> options, std::size_t depth, Budget& budget) {
  constexpr std::size_t kDeepest = 16;
  if (depth == kDeepest) return any_met(options);
  const auto group_of = [&](const Term& term) {
    return term.index < colouring.colours.size() ? colouring.colours[term.index].first : kNone;
  };
  std::map<Demands, std::vector<Demands>> rests_by_head;
  for (Demands& demands : options) {
    if (demands.empty()) return Formula::constant(true);
    budget.tick(40 + demands.size());
    const Index group = group_of(demands[0]);
    const auto cut = std::ranges::find_if(demands, [&](const Term& term) { return group_of(term) != group; });
    rests_by_head[Demands(demands.begin(), cut)].emplace_back(cut, demands.end());
    Demands().swap(demands);
  }
  std::map<std::vector<Demands>, std::vector<Demands>> heads_by_rests;
  for (auto& [head, rests] : rests_by_head) {
    budget.tick(40 * rests.size());
    std::sort(rests.begin(), rests.end());
    rests.erase(std::unique(rests.begin(), rests.end()), rests.end());
    heads_by_rests[std::move(rests)].push_back(head);
  }
  std::vector<Formula> parts;
  for (const auto& [rests, heads] : heads_by_rests) {
    parts.push_back(any_met(heads) && factored(colouring, rests, depth + 1, budget));
  }
  return Formula::any(std::move(parts));
}

// Nodes in no group stand after all others.
Index first_ungrouped(const std::vector<Colouring::Group>& groups) {
  Index end = 0;
  for (const Colouring::Group& group : groups)
    end = group.members.empty() ? end : std::max(end, group.members.back() + 1);
  return end;
}

}  // namespace

Observable observable(const Colouring& colouring, Index index) {
  const std::vector<Index>& starts = colouring.colour_starts;
  if (index < colouring.places.size()) return {.kind = Observable::Kind::total, .node = index};
  if (index < starts.front()) return {.kind = Observable::Kind::fireable, .node = index - count(colouring.places)};
  const auto place = static_cast<Index>(std::ranges::upper_bound(starts, index) - starts.begin() - 1);
  return {.kind = Observable::Kind::colour, .node = place, .colour = index - starts[place]};
}

Index observables(const Net& net) { return is_folded(net) ? net.colouring->colour_starts.back() : count(net.places); }

std::vector<Colouring::Group> place_groups(const Net& net) {
  std::vector<Colouring::Group> groups = net.colouring ? net.colouring->places : std::vector<Colouring::Group>();
  for (Index p = first_ungrouped(groups); p < net.places.size(); ++p) {
    if (net.places[p].role == Place::Role::counter) groups.push_back({net.places[p].id, net.places[p].name(), {p}});
  }
  return groups;
}

std::vector<Colouring::Group> transition_groups(const Net& net) {
  std::vector<Colouring::Group> groups = net.colouring ? net.colouring->transitions : std::vector<Colouring::Group>();
  for (Index t = first_ungrouped(groups); t < net.transitions.size(); ++t) {
    groups.push_back({net.transitions[t].id, net.transitions[t].name(), {t}});
  }
  return groups;
}

Terms tokens_in(const Net& net, Index group) {
  Terms sum;
  for (const Index place : net.colouring->places[group].members) sum.push_back({place, 1});
  return sum;
}

Terms tokens_in(const Net& net, Index group, std::uint64_t colour) {
  const Colouring& colouring = *net.colouring;
  if (colouring.is_unfolded) {
    const auto found = std::ranges::lower_bound(colouring.colours, std::pair(group, colour));
    if (found == colouring.colours.end() || *found != std::pair(group, colour)) return {};
    return {{static_cast<Index>(found - colouring.colours.begin()), 1}};
  }
  if (colouring.source->places[group].colours == 1) return {{group, 1}};
  if (colouring.colour_starts[group] == colouring.colour_starts[group + 1]) {
    throw InputError("'" + colouring.places[group].name + "' has too many colours to ask about one of them");
  }
  return {{colouring.colour_starts[group] + static_cast<Index>(colour), 1}};
}

Formula fireable(const Net& net, Index group, Budget& budget) {
  return fireable(net, net.colouring->transitions[group], budget);
}

Formula fireable(const Net& net, const Colouring::Group& group, Budget& budget) {
  if (group.members.size() == 1) return net.fireable(group.members[0]);
  std::vector<Demands> options;
  for (const Index t : group.members) {
    const Transition& transition = net.transitions[t];
    budget.tick(20 + transition.pre.size());
    Demands& demands = options.emplace_back(transition.pre);
    for (const auto& [place, limit] : transition.inhibitors) demands.push_back({place, -limit});
  }
  return factored(*net.colouring, std::move(options), 0, budget);
}

std::string step_suffix(const Net& net, const Step& step) {
  return is_folded(net) ? net.colouring->source->binding_suffix(step.transition, step.binding) : std::string();
}

}  // namespace vasco::colours
