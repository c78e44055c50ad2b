#include "engines/plans/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace vasco::engines {
namespace {

using checker::Literal;

constexpr float kNever = std::numeric_limits<float>::infinity();
// Costs can double with each layer of a net, and must stay finite.
constexpr float kDearest = 1e20F;
// Each further firing that an atom needs counts as so many steps, since the plan covers only the way to the first.
constexpr double kStepsOfARepeat = 20;

}  // namespace

Relaxation::Relaxation(const System& system, const FastNet& net, const Formula& goal, Budget& budget)
    : net_(net),
      space_(system, goal, budget),
      budget_(budget),
      own_costs_(net.actions, 1),
      positions_(net.actions),
      is_planned_(net.actions) {
  for (Index t = 0; t < net.actions; ++t) {
    if (needs_.emplace_back(count(net.pre[t])) == 0) without_needs_.push_back(t);
  }
}

void Relaxation::draw_costs(Random& random, float spread) {
  budget_.tick(2 * own_costs_.size());
  for (float& cost : own_costs_) cost = 1 + spread * static_cast<float>(random.unit());
}

void Relaxation::start_at(const std::vector<Tokens>& marking) {
  values_.assign(marking.begin(), marking.end());
  for (const Terms& sum : space_.sums) {
    double& value = values_.emplace_back();
    for (const auto& [p, factor] : sum) value += factor.to_double() * marking[p];
    budget_.tick(sum.size());
  }
  order_ = without_needs_;
  missing_ = needs_;
  costs_ = own_costs_;
  suppliers_.assign(net_.places(), kNone);
  budget_.tick(net_.actions / 4 + 2 * marking.size());
  for (Index p = 0; p < net_.places(); ++p) {
    if (marking[p] == 0) continue;
    budget_.tick(net_.readers[p].size());
    for (const auto& [t, needed] : net_.readers[p]) {
      if (marking[p] >= needed && --missing_[t] == 0) order_.push_back(t);
    }
  }
}

// Layer by layer. A place gets the cheapest supplier of the first layer that has one, so suppliers form no cycle.
void Relaxation::explore(const std::vector<Tokens>& marking) {
  std::vector<Index> raised;
  for (Index next = 0; next < order_.size(); raised.clear()) {
    budget_.tick(4 * (order_.size() - next));
    for (const Index layer = next; next < order_.size(); ++next) {
      const Index t = order_[next];
      positions_[t] = next;
      for (const auto& [p, change] : net_.effect[t]) {
        Index& supplier = suppliers_[p];
        if (change < 0) continue;
        if (supplier == kNone) raised.push_back(p);
        if (supplier == kNone || (positions_[supplier] >= layer && costs_[t] < costs_[supplier])) supplier = t;
      }
    }
    for (const Index p : raised) {
      budget_.tick(2 * net_.readers[p].size());
      for (const auto& [t, needed] : net_.readers[p]) {
        if (marking[p] >= needed) continue;
        costs_[t] = std::min(costs_[t] + costs_[suppliers_[p]], kDearest);
        if (--missing_[t] == 0) order_.push_back(t);
      }
    }
  }
}

const Relaxation::Raise& Relaxation::raise_of(Index side) {
  std::optional<Raise>& known = raises_[side];
  if (known) return *known;
  Raise best{kNever};
  budget_.tick(2 * space_.raisers[side].size());
  for (const auto& [t, amount] : space_.raisers[side]) {
    if (missing_[t] == 0 && costs_[t] < best.cost) best = {costs_[t], t, amount.to_double()};
  }
  return known.emplace(best);
}

double Relaxation::lack_of(const Literal& literal) const {
  return literal.least.to_double() - checker::sign_of(literal.side) * values_[checker::variable_of(literal.side)];
}

float Relaxation::cost_of(const Literal& literal) {
  const Index variable = checker::variable_of(literal.side);
  if (variable >= space_.counters()) return junction_costs_[variable - space_.counters()];
  const double lack = lack_of(literal);
  if (lack <= 0) return 0;
  const Raise& raise = raise_of(literal.side);
  return raise.action == kNone
             ? kNever
             : static_cast<float>(std::min<double>(raise.cost * std::ceil(lack / raise.amount), kDearest));
}

void Relaxation::add_to(Plan& plan, Index action) {
  if (is_planned_[action]) return;
  is_planned_[action] = true;
  plan.actions.push_back(action);
}

void Relaxation::plan_for(const Literal& literal, Plan& plan) {
  if (cost_of(literal) == 0) return;
  const Index variable = checker::variable_of(literal.side);
  if (variable < space_.counters()) {
    const Raise& raise = raise_of(literal.side);
    plan.length += kStepsOfARepeat * (std::ceil(lack_of(literal) / raise.amount) - 1);
    return add_to(plan, raise.action);
  }
  const auto& [is_all, parts] = space_.junctions[variable - space_.counters()];
  if (!is_all)
    return plan_for(*std::ranges::min_element(parts, {}, [&](const Literal& part) { return cost_of(part); }), plan);
  for (const Literal& part : parts) plan_for(part, plan);
}

std::optional<Relaxation::Plan> Relaxation::plan_from(const std::vector<Tokens>& marking) {
  start_at(marking);
  explore(marking);
  raises_.assign(space_.raisers.size(), std::nullopt);
  junction_costs_.clear();
  for (const auto& [is_all, parts] : space_.junctions) {
    float cost = is_all ? 0 : kNever;
    for (const Literal& part : parts) cost = is_all ? cost + cost_of(part) : std::min(cost, cost_of(part));
    junction_costs_.push_back(cost);
    budget_.tick(5 * parts.size());
  }
  if (cost_of(space_.goal) == kNever) return std::nullopt;
  Plan plan;
  plan_for(space_.goal, plan);
  for (std::size_t next = 0; next < plan.actions.size(); ++next) {
    for (const auto& [p, needed] : net_.pre[plan.actions[next]]) {
      if (marking[p] >= needed) continue;
      plan.length += needed - marking[p] - 1;
      add_to(plan, suppliers_[p]);
    }
  }
  for (const Index t : plan.actions) is_planned_[t] = false;
  std::ranges::sort(plan.actions, {}, [&](Index t) { return positions_[t]; });
  plan.length += static_cast<double>(plan.actions.size());
  budget_.tick(30 * plan.actions.size());
  return plan;
}

}  // namespace vasco::engines
