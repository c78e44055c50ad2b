#include "check/control.hpp"

namespace vasco::checker {

Index Control::state_in(const Terms& arcs) const {
  const auto found = std::ranges::find_if(arcs, [&](const Term& arc) { return is_state(arc.index); });
  if (found == arcs.end()) return 0;
  return static_cast<Index>(std::ranges::lower_bound(system_.states, found->index) - system_.states.begin());
}

Terms Control::on_counters(Terms terms) const {
  std::erase_if(terms, [&](const Term& term) { return is_state(term.index); });
  return terms;
}

Formula Control::in_state(const Formula& formula, Index state) const {
  if (system_.states.empty()) return formula;
  return map_atoms(formula, [&](const Formula& atom) {
    return Formula::at_most(on_counters(atom.terms()), atom.bound() - entry(atom.terms(), system_.states[state]));
  });
}

Box Control::sources() const {
  Box box;
  for (Index p = 0; p < system_.places(); ++p) {
    const Integer& least = system_.initial[p];
    const bool is_open = std::ranges::binary_search(system_.open, p);
    if (!is_state(p) && (!is_open || least > 0)) box.push_back({p, least, is_open ? OmegaNumber() : least});
  }
  return box;
}

}  // namespace vasco::checker
