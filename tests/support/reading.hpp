// Short forms of what a reader gives.
#pragma once

#include <string>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco::testing {

/// As in `t: 2p q -> r; `.
inline std::string arcs(const Problem& problem) {
  std::string text;
  const auto add = [&](const Terms& side) {
    for (const auto& [p, weight] : side)
      text += " " + (weight == 1 ? "" : weight.str()) + (problem.net.places[p].role == Place::Role::state ? "@" : "") +
              problem.net.places[p].name();
  };
  for (const Transition& transition : problem.net.transitions) {
    text += transition.name() + ":";
    add(transition.pre);
    text += " ->";
    add(transition.post);
    text += "; ";
  }
  return text;
}

/// The message of the InputError, or nothing.
template <class Action>
std::string failure(const Action& action) {
  try {
    action();
    return {};
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace vasco::testing
