#include "io/temporal.hpp"

#include <algorithm>

#include "io/limits.hpp"
#include "io/source.hpp"
#include "model/colouring.hpp"
#include "model/terms.hpp"

namespace vasco::io {
namespace {

using TemporalOp = Temporal::Op;

// A subformula or its negation, seen in negation normal form.
class Polarised {
 public:
  explicit Polarised(const Temporal& formula, bool positive = true) : node_(&formula), positive_(positive) {
    for (; node_->op == TemporalOp::negation; node_ = &node_->parts.front()) positive_ = !positive_;
  }

  [[nodiscard]] TemporalOp op() const {
    return positive_ || node_->is_state() ? node_->op : static_cast<TemporalOp>(static_cast<unsigned>(node_->op) ^ 1U);
  }
  [[nodiscard]] Formula state() const { return positive_ ? node_->state : !node_->state; }
  [[nodiscard]] const Terms& sum() const { return node_->sum; }
  [[nodiscard]] Polarised part() const { return Polarised(node_->parts.front(), positive_); }
  [[nodiscard]] std::vector<Polarised> parts() const {
    std::vector<Polarised> all;
    for (const Temporal& part : node_->parts) all.emplace_back(part, positive_);
    return all;
  }
  Polarised operator!() const { return Polarised(*node_, !positive_); }

  [[nodiscard]] bool has_omega() const {
    return node_->op == TemporalOp::finite || std::ranges::any_of(parts(), &Polarised::has_omega);
  }

  /// The x of `EF x`.
  [[nodiscard]] std::optional<Polarised> under_ef() const {
    if (op() != TemporalOp::exists || part().op() != TemporalOp::eventually) return std::nullopt;
    return part().part();
  }

 private:
  const Temporal* node_;
  bool positive_;
};

// Whether the formula says that one of some sums is infinite, which is so exactly if their total is.
bool collect_infinite(const Polarised& formula, Terms& total) {
  if (formula.op() == TemporalOp::infinite) total = combined(total, formula.sum());
  if (formula.op() != TemporalOp::any) return formula.op() == TemporalOp::infinite;
  return std::ranges::all_of(formula.parts(), [&](const Polarised& part) { return collect_infinite(part, total); });
}

// The goal of `EF formula`, if the formula is made of conditions by `or` and EF alone.
std::optional<Formula> goal_under_ef(const Polarised& formula) {
  if (formula.op() == TemporalOp::state) return formula.state();
  if (const std::optional<Polarised> inner = formula.under_ef()) return goal_under_ef(*inner);
  if (formula.op() != TemporalOp::any) return std::nullopt;
  std::vector<Formula> goals;
  for (const Polarised& part : formula.parts()) {
    std::optional<Formula> goal = goal_under_ef(part);
    if (!goal) return std::nullopt;
    goals.push_back(std::move(*goal));
  }
  return Formula::any(std::move(goals));
}

// Adds `EF AG x` or `EF sum >= oo`, or the negation of either. Returns false for any other formula.
bool add_limit_question(const Polarised& formula, const std::string& id, Problem& problem) {
  const bool is_existential = formula.op() == TemporalOp::exists;
  const std::optional<Polarised> body = (is_existential ? formula : !formula).under_ef();
  if (!body) return false;
  const std::optional<Polarised> home = (!*body).under_ef();
  if (const std::optional<Formula> goal = home ? goal_under_ef(*home) : std::nullopt) {
    problem.home_spaces.push_back({.id = id, .goal = *goal, .negated = is_existential});
    return true;
  }
  Terms total;
  if (!collect_infinite(*body, total)) return false;
  problem.bounds.push_back({id, std::move(total)});
  return true;
}

// Turns a formula into goals, and a Boolean function of which of them are reachable.
class Combiner {
 public:
  Combiner(const Net& net, const std::string& file, std::size_t line) : net_(net), file_(file), line_(line) {}

  Formula truth(const Polarised& formula) {
    switch (formula.op()) {
      case TemporalOp::state: return initially(formula.state());
      case TemporalOp::all:
      case TemporalOp::any: return each_part(formula, &Combiner::truth);
      case TemporalOp::for_all: return !truth(!formula);
      case TemporalOp::exists: return on_some_path(formula.part());
      default: refuse(formula);
    }
  }

  std::vector<Formula> goals;
  bool looks_at_source = false;

 private:
  Formula each_part(const Polarised& junction, Formula (Combiner::*convert)(const Polarised&)) {
    std::vector<Formula> parts;
    for (const Polarised& part : junction.parts()) parts.push_back((this->*convert)(part));
    return junction.op() == TemporalOp::all ? Formula::all(std::move(parts)) : Formula::any(std::move(parts));
  }

  Formula on_some_path(const Polarised& formula) {
    if (formula.op() == TemporalOp::eventually) return reachable(formula.part());
    return formula.op() == TemporalOp::any ? each_part(formula, &Combiner::on_some_path) : truth(formula);
  }

  Formula reachable(const Polarised& formula) {
    const std::optional<Formula> goal = goal_under_ef(formula);
    if (!goal) refuse(formula);
    goals.push_back(*goal);
    return Formula::at_least({{count(goals) - 1, 1}}, 1);
  }

  Formula initially(const Formula& state) {
    if (!std::exchange(looks_at_source, true)) {
      if (colours::is_folded(net_) || std::ranges::any_of(net_.places, &Place::at_least)) {
        fail(file_, line_, "a condition stands outside EF and AG: put brackets round all that they cover");
      }
      source_ = net_.initial();
    }
    return Formula::constant(state.holds(source_));
  }

  [[noreturn]] void refuse(const Polarised& formula) const {
    fail(file_, line_,
         formula.has_omega() ? "'oo' is supported only as in AG p < oo and EF p >= oo, which 'vasco bounds' answers"
                             : kBeyondReachability);
  }

  const Net& net_;
  const std::string& file_;
  std::size_t line_;
  Marking source_;
};

}  // namespace

void TemporalBuilder::charge(std::size_t nodes) {
  budget_.tick(nodes);
  if (nodes > nodes_left_ || nodes > kMaxFormulaSize) fail(file_, line_(), "the formula is too large");
  nodes_left_ -= nodes;
}

Formula TemporalBuilder::firing(Formula formula) {
  about_firing_ = true;
  charge(formula.size());
  return formula;
}

Temporal TemporalBuilder::node(Temporal::Op op, std::vector<Temporal> parts) {
  Temporal result{.op = op, .parts = std::move(parts)};
  for (const Temporal& part : result.parts) {
    result.size += part.is_state() ? part.state.size() : part.size;
    result.depth = std::max(result.depth, part.depth + 1);
  }
  if (result.depth > kMaxNesting) {
    fail(file_, line_(), "the formula is nested more than " + std::to_string(kMaxNesting) + " deep");
  }
  return result;
}

Temporal TemporalBuilder::junction(Formula::Kind kind, std::vector<Temporal> parts) {
  if (!std::ranges::all_of(parts, &Temporal::is_state)) {
    return node(kind == Formula::Kind::all ? TemporalOp::all : TemporalOp::any, std::move(parts));
  }
  std::vector<Formula> states;
  states.reserve(parts.size());
  for (Temporal& part : parts) states.push_back(std::move(part.state));
  return {Formula::junction(kind, std::move(states))};
}

Temporal TemporalBuilder::both(Formula::Kind kind, Temporal a, Temporal b) {
  std::vector<Temporal> parts;
  parts.push_back(std::move(a));
  parts.push_back(std::move(b));
  return junction(kind, std::move(parts));
}

Temporal TemporalBuilder::negation(Temporal part) {
  charge(part.is_state() ? part.state.size() : part.size);
  return part.is_state() ? Temporal{!part.state} : node(TemporalOp::negation, {std::move(part)});
}

Temporal TemporalBuilder::equivalence(const Temporal& a, const Temporal& b) {
  using Kind = Formula::Kind;
  Temporal neither = both(Kind::all, negation(a), negation(b));
  return both(Kind::any, both(Kind::all, a, b), std::move(neither));
}

Temporal TemporalBuilder::quantified(std::string_view letters, Temporal part) {
  for (; !letters.empty(); letters.remove_suffix(1)) {
    const std::size_t which = std::string_view("AEGF").find(letters.back());
    if (which == std::string_view::npos) fail(file_, line_(), kBeyondReachability);
    std::vector<Temporal> parts;
    parts.push_back(std::move(part));
    part = node(static_cast<TemporalOp>(static_cast<std::size_t>(TemporalOp::for_all) + which), std::move(parts));
  }
  return part;
}

void TemporalBuilder::add_question(const Temporal& formula, const std::string& id, const Net& net, Problem& problem) {
  const Polarised whole(formula);
  // A formula of LTL speaks of all paths.
  if (whole.op() == TemporalOp::always) return add_question(quantified("A", formula), id, net, problem);
  const bool about_firing = take_about_firing();
  if (add_limit_question(whole, id, problem)) return;
  Combiner combiner(net, file_, line_());
  const Formula truth = combiner.truth(whole);
  if (combiner.looks_at_source) {
    problem.warnings.push_back(located(
        file_, line_(), "a condition outside EF and AG speaks of the initial marking; brackets would bring it inside"));
  }
  if (truth.is_atom()) {
    const Term& variable = truth.terms().front();
    problem.queries.push_back({id, combiner.goals[variable.index], variable.value > 0, about_firing});
  } else if (truth.parts().empty()) {
    problem.queries.push_back({id, !truth, true, about_firing});
  } else {
    problem.combinations.push_back({id, std::move(combiner.goals), truth});
  }
}

}  // namespace vasco::io
