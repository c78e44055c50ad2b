// Least upper bounds. Three methods take turns in growing slices: reachability queries that close in on each bound,
// a decision diagram of the reachable markings, and the Karp–Miller tree, which always ends and finds each ω.
#include <algorithm>

#include "cover/karp_miller.hpp"
#include "engines/diagram/saturation.hpp"
#include "engines/diagram/selection.hpp"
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
        attempt([&] { grow_tree(slice / 4); }, [&] { tree_.reset(); });
        attempt([&] { build_diagram(round, slice); }, [&] { net_.reset(); });
        probe(2 * slice);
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
  };

  [[nodiscard]] std::vector<Index> open() const {
    std::vector<Index> indices;
    for (Index i = 0; i < results_.size(); ++i) {
      if (!results_[i].bound) indices.push_back(i);
    }
    return indices;
  }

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
    const reduce::Reduction& reduction = reduction_.emplace(system_, goals, false, budget_, rules);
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
      std::vector<std::pair<Index, Integer>> asked;
      for (const Index i : open()) {
        const Sum& sum = sums_[i];
        const Integer far = sum.high.is_omega() ? 4 * sum.low + 2 : (sum.low + sum.high.value() + 1) / 2;
        asked.emplace_back(i, sum.low + 1);
        if (far > sum.low + 1) asked.emplace_back(i, far);
      }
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
    if (sum.high == OmegaNumber(sum.low)) settle(i, sum.low);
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
  std::optional<reduce::Reduction> reduction_;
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
