#include "questions/properties/wording.hpp"

#include <algorithm>
#include <set>

#include "model/colouring.hpp"
#include "model/terms.hpp"
#include "model/text.hpp"

namespace vasco::properties {
namespace {

constexpr std::size_t kMostListed = 8;
constexpr std::size_t kMostActivitiesBefore = 3;
// A longer run is shown by its first and its last steps.
constexpr std::size_t kFirstSteps = 15;
constexpr std::size_t kLastSteps = 25;

std::string listed(std::vector<std::string> names, const char* last_joint = " and ", std::size_t most = kMostListed) {
  if (names.size() > most) {
    const std::size_t rest = names.size() - most + 1;
    names.resize(most);
    names.back() = std::to_string(rest) + " more";
  }
  if (names.size() < 2) return joined(names, "");
  const std::string last = std::move(names.back());
  names.pop_back();
  return joined(names, ", ") + last_joint + last;
}

std::vector<std::string> group_names(const std::vector<Colouring::Group>& groups, const std::vector<Index>& chosen) {
  const std::set<Index> members(chosen.begin(), chosen.end());
  std::vector<std::string> names;
  for (const Colouring::Group& group : groups) {
    const bool is_chosen = std::ranges::any_of(group.members, [&](Index member) { return members.contains(member); });
    if (is_chosen) names.push_back(quoted_name(group.name.empty() ? group.id : group.name));
  }
  return names;
}

}  // namespace

const char* by_number(std::size_t number, const char* one, const char* many) { return number == 1 ? one : many; }

Wording::Wording(const Net& net, bool in_process_words)
    : net_(net), in_process_words_(in_process_words), place_names_(place_names(net)), givers_(net.places.size()) {
  for (Index t = 0; t < net.transitions.size() && in_process_words; ++t) {
    for (const Term& arc : net.transitions[t].post) givers_[arc.index].push_back(t);
  }
}

bool Wording::is_silent(Index transition) const {
  return in_process_words_ && net_.transitions[transition].letter().empty();
}

std::string Wording::place_name(Index place) const { return place_names_[place]; }

std::string Wording::transition_name(Index transition) const {
  const Transition& node = net_.transitions[transition];
  if (is_silent(transition)) return "the silent step " + quoted_name(node.name());
  return quoted_name(in_process_words_ ? node.letter() : node.name());
}

std::string Wording::places(const std::vector<Index>& chosen, bool as_groups) const {
  if (as_groups && net_.colouring) return listed(group_names(net_.colouring->places, chosen));
  std::vector<std::string> names;
  for (const Index p : chosen) names.push_back(place_name(p));
  return listed(std::move(names));
}

std::string Wording::transitions(const std::vector<Index>& chosen, bool as_groups) const {
  if (as_groups && net_.colouring) return listed(group_names(net_.colouring->transitions, chosen));
  std::vector<Index> activities_first = chosen;
  std::stable_partition(activities_first.begin(), activities_first.end(), [&](Index t) { return !is_silent(t); });
  std::vector<std::string> names;
  for (const Index t : activities_first) names.push_back(transition_name(t));
  return listed(std::move(names));
}

std::string Wording::position(Index place) const {
  std::vector<std::string> before;
  std::vector<Index> queue{place};
  std::set<Index> seen{place};
  for (std::size_t i = 0; i < queue.size() && before.size() <= kMostActivitiesBefore; ++i) {
    for (const Index t : givers_[queue[i]]) {
      if (!is_silent(t) && std::ranges::count(before, transition_name(t)) == 0) before.push_back(transition_name(t));
      if (before.size() > kMostActivitiesBefore) break;
      for (const Term& arc : net_.transitions[t].pre) {
        if (is_silent(t) && seen.insert(arc.index).second) queue.push_back(arc.index);
      }
    }
  }
  if (before.size() > kMostActivitiesBefore) before.back() = "others";
  return place_name(place) + (before.empty() ? "" : " (after " + listed(std::move(before), " or ") + ")");
}

void Wording::add_items(const Steps& steps, std::vector<std::string>& items, Integer& silent,
                        const Integer& times) const {
  for (const Step& step : steps) {
    std::vector<std::string> body;
    add_items(step.body, body, silent, times * step.repeat);
    if (!step.is_loop() && is_silent(step.transition)) silent += times * step.repeat;
    if (!step.is_loop() && !is_silent(step.transition))
      body.push_back(transition_name(step.transition) + colours::step_suffix(net_, step));
    if (step.repeat == 1 || body.empty()) {
      items.insert(items.end(), body.begin(), body.end());
      continue;
    }
    const std::string inner = body.size() == 1 ? body[0] : "(" + joined(body, in_process_words_ ? ", " : " ") + ")";
    items.push_back(inner + (in_process_words_ ? " " + step.repeat.str() + " times" : "^" + step.repeat.str()));
  }
}

std::string Wording::run(const Steps& steps) const {
  std::vector<std::string> items;
  Integer silent;
  add_items(steps, items, silent, 1);
  std::vector<std::string> remarks;
  if (items.size() > kFirstSteps + kLastSteps + 1) {
    items.erase(items.begin() + kFirstSteps + 1, items.end() - kLastSteps);
    items[kFirstSteps] = "…";
    remarks.push_back(length(steps).str() + " steps, which --json lists");
  }
  if (items.empty())
    return silent.is_zero() ? "nothing: it is so from the start"
                            : "only silent steps: " + Wording(net_, false).run(steps);
  if (!silent.is_zero()) remarks.push_back("with " + silent.str() + (silent == 1 ? " silent step" : " silent steps"));
  return joined(items, in_process_words_ ? ", " : " ") + (remarks.empty() ? "" : "   (" + joined(remarks, "; ") + ")");
}

std::string Wording::marking(const Marking& tokens) const {
  std::vector<std::string> parts;
  for (const auto& [place, value] : sparse(tokens)) {
    if (net_.places[place].role != Place::Role::complement) parts.push_back(place_name(place) + " = " + value.str());
  }
  return parts.empty() ? "all zero" : listed(std::move(parts), ", ", 3 * kMostListed);
}

}  // namespace vasco::properties
