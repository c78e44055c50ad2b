// Search directed by the state equation (Blondin, Haase and Offtermatt 2021): the length of its shortest rational
// solution estimates the distance to the goal. Floating point only orders the search, so this engine never refutes.
#include <algorithm>
#include <array>
#include <queue>

#include "engines/explicit/large_numbers.hpp"
#include "engines/explicit/marking_store.hpp"
#include "engines/state_equation.hpp"
#include "model/box.hpp"
#include "model/random.hpp"

namespace vasco::engines {
namespace {

// Atoms that hold at `values / denominator`, and imply the formula.
void collect_atoms(const Formula& formula, const Marking& values, const Integer& denominator,
                   std::vector<Subformula>& atoms) {
  if (formula.is_atom()) return atoms.push_back({formula});
  for (const Formula& part : formula.parts()) {
    if (formula.kind() == Formula::Kind::all) {
      collect_atoms(part, values, denominator, atoms);
    } else if (map_atoms(part, [&](const Formula& atom) {
                 return Formula::constant(dot(atom.terms(), values) <= atom.bound() * denominator);
               }).is_true()) {
      return collect_atoms(part, values, denominator, atoms);
    }
  }
}

// One way to satisfy the goal that the state equation allows.
std::optional<std::vector<Subformula>> choose_cube(const Job& job, std::uint64_t seed, Budget& budget) {
  std::vector<Subformula> atoms = Subformula{job.goals[0]}.conjuncts();
  if (std::ranges::all_of(atoms, [](const Subformula& part) { return part.formula.is_atom(); })) return atoms;
  StateEquation equation(job.system, job.goals[0], budget, seed);
  const linear::Outcome outcome =
      equation.program().solve(budget, {.nodes = 5000, .integral = false, .examine = [&](const linear::Point& point) {
                                          return equation.refine(point);
                                        }});
  if (!outcome.solved()) return std::nullopt;
  atoms.clear();
  collect_atoms(job.goals[0], equation.program().evaluate(outcome.point), outcome.point.denominator, atoms);
  return atoms;
}

class Estimator {
 public:
  Estimator(const System& system, const std::vector<Subformula>& cube, Random& random, Budget& budget)
      : simplex_(costs(system.actions.size() + system.open.size(), random)) {
    std::vector<Terms> changes = system.changes_with_sources();
    std::vector<Affine> forms;
    const Box box = box_around(cube).value_or(Box());
    for (Index p = 0; p < system.places(); ++p) {
      const Range range = range_of(box, p);
      rows_.push_back({simplex_.add_row(changes[p]),
                       {{p, 1}},
                       range.low.to_double(),
                       range.high.is_finite() ? std::optional(range.high.value().to_double()) : std::nullopt});
      budget.tick(50 + 20 * changes[p].size());
      forms.push_back({std::move(changes[p]), 0});
    }
    for (const auto& [atom, position] : cube) {
      budget.tick(100 * atom.terms().size());
      if (atom.terms().size() > 1)
        rows_.push_back({simplex_.add_row(substituted(atom, forms).terms), atom.terms(), {}, atom.bound().to_double()});
    }
  }

  // Nothing if the goal looks unreachable from there.
  std::optional<double> from(const std::vector<Tokens>& marking, Budget& budget) {
    for (const Row& row : rows_) {
      double now = 0;
      for (const auto& [p, factor] : row.places) now += factor.to_double() * marking[p];
      const auto from_now = [&](std::optional<double> bound) { return bound ? std::optional(*bound - now) : bound; };
      simplex_.set_bounds(row.variable, from_now(row.low), from_now(row.high));
    }
    budget.tick(3 * rows_.size());
    const auto status = simplex_.solve(budget, 10 * rows_.size() + 100);
    return status == linear::Simplex<double>::Status::infeasible ? std::nullopt : std::optional(simplex_.objective());
  }

  // By duality, the least by which the estimate changes when the action fires.
  [[nodiscard]] double change_by(Index action) const {
    return simplex_.values()[action] > 1e-6 ? -1 - std::min(1.0, simplex_.values()[action]) / 4
                                            : simplex_.reduced_cost(action) - 1;
  }

 private:
  struct Row {
    Index variable = 0;
    Terms places;
    std::optional<double> low;
    std::optional<double> high;
  };

  static std::vector<double> costs(std::size_t size, Random& random) {
    std::vector<double> result(size);
    for (double& cost : result) cost = 1 + random.unit() / 1024;
    return result;
  }

  linear::Simplex<double> simplex_;
  std::vector<Row> rows_;
};

class DirectedSearch {
 public:
  DirectedSearch(const FastNet& net, Cursor cursor, Estimator estimator, double weight_of_depth, Budget& budget)
      : net_(net),
        cursor_(std::move(cursor)),
        estimator_(std::move(estimator)),
        store_(net, budget),
        weight_of_depth_(weight_of_depth),
        budget_(budget) {}

  // A marking waits under its parent's estimate, and gets its own only when its turn comes.
  std::optional<Witness> run(std::size_t most_estimates) {
    for (open_.push({}); !open_.empty() && most_estimates > 0; --most_estimates) {
      const Entry entry = open_.top();
      open_.pop();
      store_.visit(entry.id, cursor_);
      if (cursor_.distances.to(0) == 0) return net_.witness(store_.word_to(entry.id));
      const std::optional<double> estimate = estimator_.from(cursor_.marking(), budget_);
      if (!estimate) continue;
      const double key = *estimate + weight_of_depth_ * entry.depth;
      if (!entry.is_estimated && !open_.empty() && key > open_.top().key + 0.3) {
        open_.push({key, entry.id, entry.depth, true});
        continue;
      }
      const std::vector<Index>& enabled = cursor_.enabled();
      if (!store_.prepare(enabled)) break;
      for (std::size_t i = 0; i < enabled.size(); ++i) {
        const MarkingStore::Id id = store_.insert(i);
        if (id != kNone)
          open_.push({key + weight_of_depth_ + estimator_.change_by(enabled[i]), id, entry.depth + 1, false});
      }
    }
    return std::nullopt;
  }

 private:
  struct Entry {
    double key = 0;
    MarkingStore::Id id = 0;
    Index depth = 0;
    bool is_estimated = false;
    bool operator<(const Entry& other) const { return key != other.key ? key > other.key : id < other.id; }
  };

  const FastNet& net_;
  Cursor cursor_;
  Estimator estimator_;
  MarkingStore store_;
  double weight_of_depth_;
  Budget& budget_;
  std::priority_queue<Entry> open_;
};

}  // namespace

// Rounds alternate between nearly greedy and nearly A*, and grow.
void search_directed(const Job& job, Budget& budget) {
  if (!fits_words(job, budget)) return run_within_words(search_directed, job, budget);
  const std::optional<FastNet> net = FastNet::of(job.system, budget);
  const std::optional<Cursor> cursor = net ? Cursor::start(*net, job.goals, budget) : std::nullopt;
  if (!net || !cursor) return;
  constexpr std::array kWeightsOfDepth = {0.1, 0.5, 0.0, 0.9};
  Random random(job.seed);
  for (std::size_t round = 0, estimates = 1500;; ++round, estimates += estimates / 3) {
    const auto cube = choose_cube(job, round == 0 ? 0 : random.next(), budget);
    if (!cube) return;
    budget.tick(20 * job.system.size());
    Estimator estimator(job.system, *cube, random, budget);
    if (!estimator.from(net->initial, budget)) return;
    DirectedSearch search(*net, *cursor, std::move(estimator), kWeightsOfDepth.at(round % kWeightsOfDepth.size()),
                          budget);
    if (std::optional<Witness> witness = search.run(estimates)) return job.reach(0, std::move(*witness));
    if (estimates > kNone) return;
  }
}

}  // namespace vasco::engines
