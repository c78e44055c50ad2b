// The equations and congruences that a set of directions keeps.
// They are the dual of the lattice that the directions span: all rational w for which each w·d is whole. That is a
// subspace, the equations, plus finitely many fractions terms / modulus. Each direction cuts it down by one step of
// Gauss's or Euclid's elimination. The moduli are those of the Smith normal form of the directions.
#include <algorithm>
#include <deque>

#include "klmst/invariants/facts.hpp"

namespace vasco::klmst {
namespace {

constexpr std::size_t kMostCongruences = 16;

Integer along(const Terms& form, const Terms& direction) {
  Integer sum;
  for (const auto& [index, value] : direction) sum += value * entry(form, index);
  return sum;
}

class Relations {
 public:
  struct Congruence {
    Terms terms;
    Integer modulus;
  };

  Relations(const std::vector<Index>& variables, bool with_congruences) : with_congruences_(with_congruences) {
    for (const Index variable : variables) equations.push_back({{variable, 1}});
  }

  /// True if the direction broke an equation.
  bool add(const Terms& direction, Budget& budget) {
    budget.tick((equations.size() + congruences.size() + 2) * (2 + 3 * direction.size()));
    Terms slopes;
    for (Index i = 0; i < equations.size(); ++i) {
      if (Integer slope = along(equations[i], direction); !slope.is_zero()) slopes.push_back({i, std::move(slope)});
    }
    if (slopes.empty()) {
      restrict_congruences(direction, budget);
    } else {
      give_up_equation(slopes, direction, budget);
    }
    std::erase_if(congruences, [](const Congruence& congruence) { return congruence.modulus == 1; });
    return !slopes.empty();
  }

  std::vector<Terms> equations;
  std::vector<Congruence> congruences;

 private:
  static Congruence reduced(Terms terms, const Integer& modulus) {
    Integer divisor = modulus;
    for (Term& term : terms) divisor = gcd(divisor, term.value = term.value % modulus);
    for (Term& term : terms) term.value /= divisor;
    return {normalised(std::move(terms)), modulus / divisor};
  }

  void give_up_equation(const Terms& slopes, const Terms& direction, Budget& budget) {
    const auto rank = [&](const Term& slope) { return std::pair(abs(slope.value), equations[slope.index].size()); };
    const Term& chosen = *std::ranges::min_element(slopes, {}, rank);
    const Terms pivot = scaled(equations[chosen.index], chosen.value.sign());
    const Integer step = abs(chosen.value);
    for (const auto& [i, slope] : slopes) {
      budget.tick(20 * (equations[i].size() + pivot.size()));
      equations[i] = tightened({combined(scaled(std::move(equations[i]), step), pivot, -slope), 0}).terms;
    }
    equations.erase(equations.begin() + chosen.index);
    for (Congruence& other : congruences) {
      budget.tick(40 * (other.terms.size() + pivot.size()));
      const Integer slope = along(other.terms, direction) % other.modulus;
      if (!slope.is_zero()) other = reduced(combined(scaled(other.terms, step), pivot, -slope), other.modulus * step);
    }
    if (with_congruences_) congruences.push_back(reduced(pivot, step));
  }

  // Euclid's algorithm leaves at most one that the direction breaks, and a multiple of that one is kept.
  void restrict_congruences(const Terms& direction, Budget& budget) {
    const auto slope_of = [&](const Congruence& one) { return along(one.terms, direction) % one.modulus; };
    Congruence* broken = nullptr;
    for (Congruence& other : congruences) {
      if (slope_of(other).is_zero()) continue;
      if (broken == nullptr) {
        broken = &other;
        continue;
      }
      while (!slope_of(other).is_zero()) {
        budget.tick(40 * (other.terms.size() + broken->terms.size()));
        const Integer times = slope_of(*broken) * other.modulus / (slope_of(other) * broken->modulus);
        *broken = reduced(combined(scaled(broken->terms, other.modulus), other.terms, -times * broken->modulus),
                          broken->modulus * other.modulus);
        std::swap(*broken, other);
      }
    }
    if (broken != nullptr) *broken = reduced(broken->terms, gcd(slope_of(*broken), broken->modulus));
  }

  bool with_congruences_;
};

// Σ terms = rest + modulus · (gained − lost), where the two history counters add up what the actions change.
void add_congruence(Facts& facts, const Relations::Congruence& congruence) {
  const System& system = facts.machine.system;
  const auto& [terms, modulus] = congruence;
  Terms gains;
  Terms losses;
  for (const Index t : facts.live) {
    const Integer change = along(terms, system.actions[t].effect) / modulus;
    if (!change.is_zero()) (change > 0 ? gains : losses).push_back({t, abs(change)});
  }
  Terms balance = terms;
  balance.push_back({facts.add_history(std::move(gains)), -modulus});
  balance.push_back({facts.add_history(std::move(losses)), modulus});
  const Integer start = dot(terms, system.initial);
  for (Index state = 0; state < facts.by_state.size(); ++state) {
    facts.by_state[state].push_back({facts.machine.in_state(Formula::equal(balance, start), state),
                                     Statement{terms, Statement::Relation::congruent, start % modulus, modulus}});
  }
}

}  // namespace

// Each state has one point that the effects lead to, and the directions in which other such points lie from it.
void add_equations(Facts& facts, Budget& budget) {
  const Machine& machine = facts.machine;
  Adjacency leaving(machine.states());
  for (const Index t : facts.live) leaving[machine.source_state[t]].push_back(t);
  std::vector<std::optional<Terms>> points(machine.states());
  std::deque<std::pair<Index, Terms>> directions;
  for (const Index p : machine.system.open) directions.emplace_back(machine.initial_state, Terms{{p, 1}});
  points[machine.initial_state] = sparse(machine.system.initial);
  std::vector<Index> order{machine.initial_state};
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const Index t : leaving[order[next]]) {
      budget.tick(30 + 10 * points[order[next]]->size());
      Terms point = combined(*points[order[next]], machine.effect(t));
      std::optional<Terms>& known = points[machine.target_state[t]];
      if (known) directions.emplace_back(machine.target_state[t], combined(point, *known, -1));
      if (!known) order.push_back(machine.target_state[t]);
      if (!known) known = std::move(point);
    }
  }
  std::vector<Relations> relations;
  for (Index state = 0; state < machine.states(); ++state) {
    budget.tick(20 * machine.dimension());
    relations.emplace_back(machine.counters, false);
  }
  for (; !directions.empty(); directions.pop_front()) {
    const auto& [state, direction] = directions.front();
    if (!relations[state].add(direction, budget)) continue;
    for (const Index t : leaving[state]) {
      if (machine.target_state[t] != state) directions.emplace_back(machine.target_state[t], direction);
    }
  }
  for (const Index state : order) {
    for (const Terms& terms : relations[state].equations) {
      budget.tick(100 + 30 * terms.size());
      facts.add_equation(state, terms, along(*points[state], terms));
    }
  }
}

void add_congruences(Facts& facts, Budget& budget) {
  const System& system = facts.machine.system;
  std::vector<Index> places(system.places());
  for (Index p = 0; p < system.places(); ++p) places[p] = p;
  Relations relations(places, true);
  for (const Index p : system.open) relations.add({{p, 1}}, budget);
  for (const Index t : facts.live) relations.add(system.actions[t].effect, budget);
  for (std::size_t i = 0; i < std::min(relations.congruences.size(), kMostCongruences); ++i) {
    budget.tick(30 * system.size());
    add_congruence(facts, relations.congruences[i]);
  }
}

}  // namespace vasco::klmst
