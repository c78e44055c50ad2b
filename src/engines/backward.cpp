// Backward coverability (Abdulla et al. 1996), pruned by the state equation as in QCover and ICover.
// Only the goal's lower bounds on single places count, so for other goals it refutes a larger set.
#include <algorithm>
#include <queue>

#include "engines/engine.hpp"
#include "linear/linear_program.hpp"

namespace vasco::engines {
namespace {

std::optional<std::vector<Terms>> least_of(const Formula& formula, Budget& budget) {
  constexpr std::size_t kMostMarkings = 5000;
  if (formula.is_atom()) {
    const auto& [place, factor] = formula.terms()[0];
    return std::vector<Terms>(
        1, formula.terms().size() == 1 && factor < 0 ? maximum({}, {{place, -formula.bound()}}) : Terms());
  }
  const bool all = formula.kind() == Formula::Kind::all;
  std::vector<Terms> result(all ? 1 : 0);
  for (const Formula& part : formula.parts()) {
    const std::optional<std::vector<Terms>> options = least_of(part, budget);
    if (!options || (all ? result.size() * options->size() : result.size()) > kMostMarkings) return std::nullopt;
    const std::vector<Terms> before = all ? std::exchange(result, {}) : std::vector<Terms>(1);
    for (const Terms& a : before) {
      budget.tick((50 + 10 * a.size()) * options->size());
      for (const Terms& b : *options) result.push_back(maximum(a, b));
    }
  }
  return result;
}

// Sums of places that no action raises. A marking whose sum is above the start's cannot be covered.
class CoverFilter {
 public:
  CoverFilter(const System& system, Budget& budget)
      : system_(system),
        budget_(budget),
        program_(std::vector<int>(system.actions.size() + 1, 1)),
        rows_(system.changes()),
        uses_(system.places()) {
    for (Index p = 0; p < system.places(); ++p) {
      rows_[p] = scaled(std::move(rows_[p]), -1);
      rows_[p].push_back({count(system.actions), 1});  // an idle variable, so that no row is rounded
      require(p, 0);
      budget.tick(50 + 30 * rows_[p].size());
    }
  }

  bool is_known_uncoverable(const Terms& marking) {
    std::ranges::fill(sums_, Integer());
    for (const auto& [p, tokens] : marking) add_to(sums_, uses_[p], tokens);
    budget_.tick(10 + 2 * sums_.size());
    return !std::ranges::equal(sums_, starts_, std::less_equal<>());
  }

  bool is_uncoverable(const Terms& marking) {
    if (is_known_uncoverable(marking)) return true;
    auto before = program_.checkpoint();
    before.basis.clear();
    for (const auto& [p, tokens] : marking) require(p, tokens);
    const bool coverable = program_.solve(budget_);
    if (!coverable) {
      weights.push_back(normalised(program_.conflict()));
      for (const auto& [p, weight] : weights.back()) uses_[p].push_back({count(starts_), weight});
      starts_.push_back(dot(weights.back(), system_.initial));
      sums_.emplace_back();
    }
    program_.rollback(before);
    return !coverable;
  }

  std::vector<Terms> weights;

 private:
  void require(Index p, const Integer& tokens) {
    if (!std::ranges::binary_search(system_.open, p)) program_.assume({rows_[p], system_.initial[p] - tokens}, p);
  }

  const System& system_;
  Budget& budget_;
  linear::LinearProgram program_;
  std::vector<Terms> rows_;
  std::vector<Terms> uses_;  // by place: its weight in each sum
  Marking starts_;
  Marking sums_;
};

class BackwardSearch {
 public:
  BackwardSearch(const Job& job, Budget& budget)
      : job_(job),
        system_(job.system),
        budget_(budget),
        filter_(job.system, budget),
        changes_(job.system.changes()),
        by_place_(job.system.places()),
        dense_(job.system.places()) {}

  void run(const std::vector<Terms>& goal) {
    for (const Terms& least : goal) offer({least, kNone, kNone});
    while (!open_.empty()) {
      const Index at = open_.top().second;
      open_.pop();
      const Terms least = elements_[at].least;
      if (shortfall(least).is_zero()) return report_run(at);
      if (is_covered(least) || filter_.is_uncoverable(least)) continue;
      const Index rarest =
          std::ranges::min(least, {}, [&](const Term& term) { return by_place_[term.index].size(); }).index;
      by_place_[rarest].push_back({support(least), at});
      std::vector<Index> raisers;
      for (const Term& term : least) {
        for (const auto& [t, change] : changes_[term.index]) {
          if (change > 0) raisers.push_back(t);
        }
      }
      std::ranges::sort(raisers);
      raisers.erase(std::unique(raisers.begin(), raisers.end()), raisers.end());
      for (const Index t : raisers) offer({system_.actions[t].before(least), at, t});
    }
    report_proof();
  }

 private:
  struct Element {
    Terms least;
    Index parent = kNone;
    Index action = kNone;
  };
  struct Kept {
    std::uint64_t support = 0;
    Index element = 0;
  };

  static std::uint64_t support(const Terms& terms) {
    std::uint64_t bits = 0;
    for (const Term& term : terms) bits |= std::uint64_t{1} << (hash_step(term.index, 0) >> 58U);
    return bits;
  }

  [[nodiscard]] Integer shortfall(const Terms& least) const {
    Integer missing;
    for (const auto& [p, tokens] : least) {
      if (tokens > system_.initial[p] && !std::ranges::binary_search(system_.open, p))
        missing += tokens - system_.initial[p];
    }
    return missing;
  }

  bool is_covered(const Terms& marking) {
    const std::uint64_t bits = support(marking);
    add_to(dense_, marking);
    std::size_t work = 30;
    const bool covered = std::ranges::any_of(marking, [&](const Term& term) {
      work += by_place_[term.index].size() / 2;
      return std::ranges::any_of(by_place_[term.index], [&](const Kept& kept) {
        return (kept.support & ~bits) == 0 && covers(dense_, elements_[kept.element].least);
      });
    });
    add_to(dense_, marking, -1);
    budget_.tick(work);
    return covered;
  }

  void offer(Element element) {
    budget_.tick(20 + 10 * element.least.size());
    if (filter_.is_known_uncoverable(element.least) || is_covered(element.least)) return;
    open_.emplace(shortfall(element.least), count(elements_));
    elements_.push_back(std::move(element));
  }

  void report_run(Index at) const {
    Witness witness{system_.initial, {}};
    for (const auto& [p, tokens] : elements_[at].least) witness.source[p] = std::max(witness.source[p], tokens);
    std::vector<Index> word;
    for (; elements_[at].parent != kNone; at = elements_[at].parent) word.push_back(elements_[at].action);
    witness.steps = compressed(word);
    const std::optional<Marking> last = replay(system_, witness);
    if (last && job_.goals[0].holds(*last)) job_.reach(0, std::move(witness));
  }

  void report_proof() const {
    Json basis = Json::list();
    Json weights = Json::list();
    for (const std::vector<Kept>& list : by_place_) {
      for (const Kept& kept : list) basis.push(job_.wants_proof ? Json::of(elements_[kept.element].least) : Json());
    }
    for (const Terms& terms : filter_.weights) weights.push(Json::of(terms));
    Reason reason{"a backward search ends at " + std::to_string(basis.items().size()) +
                  " least markings, and no source covers one"};
    reason.proof = Json::object({{"rule", "upward"}});
    reason.proof.set("weights", std::move(weights)).set("basis", std::move(basis));
    job_.refute({0}, std::move(reason));
  }

  const Job& job_;
  const System& system_;
  Budget& budget_;
  CoverFilter filter_;
  std::vector<Terms> changes_;
  std::vector<Element> elements_;
  std::vector<std::vector<Kept>> by_place_;
  Marking dense_;
  std::priority_queue<std::pair<Integer, Index>, std::vector<std::pair<Integer, Index>>, std::greater<>> open_;
};

}  // namespace

void search_backward(const Job& job, Budget& budget) {
  const std::optional<std::vector<Terms>> goal = least_of(job.goals[0], budget);
  if (goal) BackwardSearch(job, budget).run(*goal);
}

}  // namespace vasco::engines
