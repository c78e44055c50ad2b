// Least upper bounds. Methods take turns in growing slices. Walks raise the lower bounds and the state equation lowers
// the upper ones; a decision diagram gives all at once; reachability queries close what gaps are left; and the
// Karp–Miller tree always ends, and finds each ω.
#include <algorithm>

#include "cover/karp_miller.hpp"
#include "engines/diagram/saturation.hpp"
#include "engines/diagram/selection.hpp"
#include "engines/state_equation.hpp"
#include "reduce/reduction.hpp"
#include "vasco/reach.hpp"

namespace vasco {
namespace {

class BoundFinder {
 public:
  BoundFinder(const Problem& problem, const BoundsOptions& options, Budget& budget)
      : options_(options), budget_(budget), probes_{problem.net, {}, {}, {}}, system_(problem.net) {
    std::vector<BoundQuery> queries = problem.bounds;
    for (Index p = 0; p < problem.net.places.size() && problem.bounds.empty(); ++p) {
      if (problem.net.places[p].role == Place::Role::counter) queries.push_back({problem.net.places[p].id, {{p, 1}}});
    }
    for (BoundQuery& query : queries) {
      results_.push_back({query.id, {}, {}});
      sums_.push_back({query.sum, dot(query.sum, system_.initial), {}});
    }
  }

  std::vector<Bound> run() {
    try {
      reduce();
      for (unsigned round = 0; !open().empty(); ++round) {
        const double slice = 0.01 * static_cast<double>(1U << std::min(round, 24U));
        attempt([&] { grow_tree(slice / 8); }, [&] { tree_.reset(); });
        attempt([&] { walk(round, slice / 2); }, [] {});
        attempt([&] { solve_equations(slice); }, [&] { equation_.reset(); });
        attempt([&] { build_diagram(round, slice / 2); }, [&] { net_.reset(); });
        probe(slice);
      }
    } catch (const LimitReached& limit) {
      for (const Index i : open()) {
        results_[i].reason = limit.what();
        if (options_.on_bound) options_.on_bound(results_[i]);
      }
    }
    return std::move(results_);
  }

 private:
  struct Sum {
    Terms terms;
    /// A value that it reaches, and one that it does not exceed.
    Integer low;
    OmegaNumber high;
    Terms reduced;
    /// By the state equation.
    bool is_tried = false;
  };
  struct SliceOver {};

  [[nodiscard]] std::vector<Index> open() const {
    std::vector<Index> indices;
    for (Index i = 0; i < results_.size(); ++i) {
      if (!results_[i].bound) indices.push_back(i);
    }
    return indices;
  }

  [[nodiscard]] const System& reduced() const { return reduction_->system; }

  void settle(Index i, const OmegaNumber& bound) {
    if (results_[i].bound) return;
    results_[i].bound = bound;
    if (options_.on_bound) options_.on_bound(results_[i]);
  }

  // A method that runs out of memory gives way to the others.
  template <class Work, class Release>
  void attempt(const Work& work, const Release& release) {
    try {
      if (!open().empty()) work();
    } catch (const LimitReached& limit) {
      if (std::string_view(limit.what()) != "memory") throw;
      release();
    }
  }

  // These rules look only at which way a goal pulls, so they keep every threshold of a sum.
  void reduce() {
    std::vector<Formula> goals;
    for (const Sum& sum : sums_) goals.push_back(Formula::at_least(sum.terms, 1));
    std::vector<reduce::Rule> rules(reduce::kRules.begin(), reduce::kRules.end());
    std::erase_if(rules, [](const reduce::Rule& rule) { return rule.name == "bounds"; });
    const reduce::Reduction& reduction =
        *(reduction_ = std::make_unique<reduce::Reduction>(system_, goals, false, budget_, rules));
    for (Sum& sum : sums_) {
      for (const auto& [p, weight] : sum.terms) {
        sum.reduced.push_back(
            {static_cast<Index>(std::ranges::lower_bound(reduction.places, p) - reduction.places.begin()), weight});
      }
    }
    vass_ = {reduction.system.actions, {{}}};
    for (Index t = 0; t < vass_.actions.size(); ++t) vass_.moves[0].push_back({0, t});
    OmegaVector source(reduction.system.initial.begin(), reduction.system.initial.end());
    for (const Index p : reduction.system.open) source[p] = OmegaNumber::omega();
    tree_.emplace(vass_, 0, std::move(source));
    if (reduction.system.open.empty() && reduction.system.places() <= engines::Forest::kMostLevels)
      net_ = engines::FastNet::of(reduction.system);
  }

  void grow_tree(double seconds) {
    if (!tree_) return;
    const double deadline = budget_.seconds() + seconds;
    const std::vector<Index> indices = open();
    const auto note = [&](const cover::Node& node) {
      budget_.tick(4 * indices.size());
      for (const Index i : indices) {
        const Terms& terms = sums_[i].reduced;
        Integer value;
        for (const auto& [p, weight] : terms) value += weight * node.values[p].value();
        if (std::ranges::any_of(terms, [&](const Term& term) { return node.values[term.index].is_omega(); }))
          settle(i, OmegaNumber::omega());
        if (!results_[i].bound) sums_[i].low = std::max(sums_[i].low, value);
      }
      return false;
    };
    while (tree_->grow(note, tree_->nodes().size() + 16, budget_) != cover::CoverabilityTree::Result::complete) {
      if (budget_.seconds() > deadline || open().empty()) return;
    }
    for (const Index i : indices) settle(i, sums_[i].low);
  }

  void note_marking(const Witness& witness) {
    const Marking last = replay(reduced(), witness).value_or(reduced().initial);
    budget_.tick(4 * sums_.size());
    for (Index i = 0; i < sums_.size(); ++i) raise(i, dot(sums_[i].reduced, last));
  }

  void raise(Index i, const Integer& value) {
    sums_[i].low = std::max(sums_[i].low, value);
    if (sums_[i].high == OmegaNumber(sums_[i].low)) settle(i, sums_[i].low);
  }

  void walk(unsigned round, double seconds) {
    engines::Job job{reduced(), {}, false, options_.seed.value_or(0) + round};
    std::vector<std::pair<Index, Integer>> asked = questions(open());
    for (const auto& [i, value] : asked) job.goals.push_back(Formula::at_least(sums_[i].reduced, value));
    job.is_open = [&](Index goal) {
      return !results_[asked[goal].first].bound && sums_[asked[goal].first].low < asked[goal].second;
    };
    job.reach = [&](Index /*goal*/, const Witness& witness) { note_marking(witness); };
    Budget own(budget_.remaining());
    own.on_poll = [&] {
      if (own.seconds() > seconds) throw SliceOver();
    };
    try {
      engines::walk(job, own);
    } catch (const SliceOver&) {  // NOLINT(bugprone-empty-catch): what it found is noted
    }
  }

  // A weighted sum of places that never rises bounds every sum over those places.
  void apply(const engines::Invariant& invariant) {
    using enum engines::Invariant::Relation;
    const int sign = invariant.relation == equal ? 1 : -1;
    if (invariant.relation == congruent ||
        std::ranges::any_of(invariant.terms, [&](const Term& term) { return term.value.sign() != sign; }))
      return;
    budget_.tick(10 * sums_.size());
    for (Index i = 0; i < sums_.size(); ++i) {
      OmegaNumber most = 0;
      for (const auto& [p, weight] : sums_[i].reduced) {
        const Integer factor = entry(invariant.terms, p);
        most = std::max(most, factor.is_zero() ? OmegaNumber::omega() : invariant.value * weight / factor);
      }
      sums_[i].high = std::min(sums_[i].high, most);
      raise(i, sums_[i].low);
    }
  }

  // Bisects for the largest value that the state equation allows, and tries to fire the solutions on the way.
  void solve_equation(Index i, engines::StateEquation& equation) {
    constexpr int kMostQuestions = 300;
    Sum& sum = sums_[i];
    const linear::Effort effort{
        .nodes = 60, .lattice = false, .examine = [&](const linear::Point& point) { return equation.refine(point); }};
    std::optional<Marking> best;
    Integer possible = sum.low;
    Integer asked = possible + 1;
    for (int question = 0; question < kMostQuestions && sum.high > possible; ++question) {
      equation.set_goal(Formula::at_least(sum.reduced, asked));
      const linear::Outcome outcome = equation.program().solve(budget_, effort);
      if (outcome.refuted()) {
        sum.high = asked - 1;
        for (const engines::Invariant& invariant : equation.reason(outcome.refutation, false).invariants)
          apply(invariant);
      }
      if (outcome.solved()) best = outcome.point.numerators;
      if (!outcome.refuted()) possible = asked;
      if (sum.high.is_omega() && question >= 6) break;
      asked = sum.high.is_omega() ? (possible + 2) * (possible + 2) : (possible + sum.high.value() + 1) / 2;
    }
    if (const auto witness = best ? equation.run_of(*best, 500, i) : std::nullopt) note_marking(*witness);
    sum.is_tried = true;
    raise(i, sum.low);
  }

  void solve_equations(double seconds) {
    const double deadline = budget_.seconds() + seconds;
    if (!equation_) equation_.emplace(reduced(), Formula(), budget_);
    for (const Index i : open()) {
      if (budget_.seconds() < deadline && !results_[i].bound && !sums_[i].is_tried) solve_equation(i, *equation_);
    }
  }

  // For each sum, whether it can be one more than is known, and whether it can be far more.
  [[nodiscard]] std::vector<std::pair<Index, Integer>> questions(const std::vector<Index>& indices) const {
    std::vector<std::pair<Index, Integer>> asked;
    for (const Index i : indices) {
      const Sum& sum = sums_[i];
      const Integer far = sum.high.is_omega() ? 4 * sum.low + 2 : (sum.low + sum.high.value() + 1) / 2;
      asked.emplace_back(i, sum.low + 1);
      if (far > sum.low + 1) asked.emplace_back(i, far);
    }
    return asked;
  }

  void build_diagram(unsigned round, double seconds) {
    constexpr double kWorkPerSecond = 4e8;
    if (!net_) return;
    engines::Forest forest(engines::variable_order(*net_, round, budget_), budget_);
    const auto set = engines::reachable_set(
        forest, *net_, budget_.work() + static_cast<std::uint64_t>(seconds * kWorkPerSecond), budget_);
    if (!set) return;
    for (const Index i : open())
      settle(i, engines::SumRanges(forest, sums_[i].reduced, budget_).in(*set, forest.levels()).greatest);
  }

  void probe(double seconds) {
    for (const double deadline = budget_.seconds() + seconds; !open().empty() && budget_.seconds() < deadline;) {
      std::vector<Index> batch = open();  // a few at a time, in turn
      std::rotate(batch.begin(), std::ranges::lower_bound(batch, next_probe_), batch.end());
      batch.resize(std::min<std::size_t>(batch.size(), 16));
      next_probe_ = batch.back() + 1;
      const std::vector<std::pair<Index, Integer>> asked = questions(batch);
      probes_.queries.clear();
      for (const auto& [i, value] : asked)
        probes_.queries.push_back({std::to_string(probes_.queries.size()), Formula::at_least(sums_[i].terms, value)});
      ReachOptions options{{budget_.remaining(), options_.threads, options_.seed, {}}};
      options.limits.timeout =
          std::min(options.limits.timeout.value_or(seconds), std::max(seconds / 2, deadline - budget_.seconds()));
      const std::vector<Answer> answers = reach(probes_, options).answers;
      for (std::size_t k = 0; k < asked.size(); ++k) learn(asked[k].first, asked[k].second, answers[k]);
      if (options_.on_progress && budget_.seconds() > 0.1)
        options_.on_progress({results_.size() - open().size(), results_.size(), {"bounds"}});
      if (!open().empty()) budget_.poll();
    }
  }

  void learn(Index i, const Integer& asked, const Answer& answer) {
    Sum& sum = sums_[i];
    if (answer.verdict == Verdict::unreachable) sum.high = std::min<OmegaNumber>(sum.high, asked - 1);
    if (answer.witness) {
      sum.low = std::max(sum.low, dot(sum.terms, replay(system_, *answer.witness).value_or(system_.initial)));
      if (has_pump(answer.witness->steps, sum.terms)) settle(i, OmegaNumber::omega());
    }
    raise(i, sum.low);
  }

  // A part of a run that takes nothing away and raises the sum can be repeated for ever.
  [[nodiscard]] bool has_pump(const Steps& steps, const Terms& sum) const {
    return std::ranges::any_of(steps, [&](const Step& step) {
      const Terms effect = summary(system_.actions, {step}).effect;
      return std::ranges::all_of(effect, [](const Term& term) { return term.value > 0; }) &&
             std::ranges::any_of(effect, [&](const Term& term) { return entry(sum, term.index) > 0; });
    });
  }

  const BoundsOptions& options_;
  Budget& budget_;
  Problem probes_;
  System system_;
  std::vector<Bound> results_;
  std::vector<Sum> sums_;
  std::unique_ptr<reduce::Reduction> reduction_;
  std::optional<engines::StateEquation> equation_;
  Index next_probe_ = 0;
  cover::Vass vass_;
  std::optional<cover::CoverabilityTree> tree_;
  std::optional<engines::FastNet> net_;
};

}  // namespace

std::vector<Bound> bounds(const Problem& problem, const BoundsOptions& options) {
  Budget budget(options.limits);
  problem.validate();
  return BoundFinder(problem, options, budget).run();
}

}  // namespace vasco
