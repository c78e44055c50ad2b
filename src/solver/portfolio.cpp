#include "solver/portfolio.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "engines/shortest.hpp"
#include "engines/state_equation.hpp"
#include "model/cores.hpp"

namespace vasco::solver {

struct Portfolio::Entry {
  /// `many`: all at once, but only if they are many.
  enum class Goals { each, all, many };
  /// `small_as_given`: a small net is not reduced, so that it keeps its control states and its invariants stay
  /// readable.
  enum class On { given, reduced, small_as_given };

  std::string_view name;
  engines::Engine engine;
  Goals goals;
  On on;
  /// The share of the time for each open query, on a large net and on a small one.
  double weight;
  double small_weight;
  /// In milliseconds, on a large net and on a small one.
  double delay;
  double small_delay;

  static const auto& table() {
    using enum Goals;
    using enum On;
    static constexpr std::array<Entry, 11> kTable = {{
        {"equation", engines::solve_state_equation, each, small_as_given, 1.5, 0.5, 0, 0},
        {"equation", engines::sweep_state_equation, many, given, 0.6, 0.6, 0.2, 0.2},
        {"walk", engines::walk, all, given, 0.4, 0.1, 0, 0},
        {"walk", engines::walk, each, reduced, 0.7, 0.2, 1, 0},
        {"search", engines::search_best_first, each, reduced, 0.7, 0.5, 1.5, 0},
        {"directed", engines::search_directed, each, reduced, 0.9, 0.2, 4, 2},
        {"backward", engines::search_backward, each, reduced, 0.3, 0.2, 2, 1},
        {"diagram", engines::saturate, all, reduced, 1.0, 0.3, 3, 0},
        {"exhaust", engines::exhaust, all, reduced, 0.4, 0.1, 3, 1},
        {"threshold", engines::abstract_by_thresholds, each, reduced, 0.4, 0.4, 40, 3},
        {"klmst", engines::decompose, each, small_as_given, 0.1, 3.0, 30, 0},
    }};
    return kTable;
  }
};

namespace {

// With more queries than this, they get their own engines one after the other, and not all at the start.
constexpr std::size_t kMany = 32;

// Few enough counters for the decomposition to be the engine of choice.
bool is_small(const System& system) {
  return system.places() - system.states.size() <= 12 && system.actions.size() <= 1000;
}

}  // namespace

Portfolio::Portfolio(const Problem& problem, const ReachOptions& options, Ledger& ledger, Budget& budget)
    : problem_(problem),
      options_(options),
      ledger_(ledger),
      cores_(cores_for(options.threads)),
      is_small_(is_small(ledger.system())),
      shortening_(problem.queries.size()),
      hard_wins_(Entry::table().size()),
      scheduler_(options.engine == "klmst" && problem.queries.size() == 1 ? 1 : cores_, options.seed.has_value(),
                 budget) {}

bool Portfolio::is_selected(const Entry& entry) const {
  return options_.engine == "auto" || options_.engine == entry.name;
}

std::function<double()> Portfolio::weight(const std::vector<Index>& queries, double each) const {
  if (queries.size() > kMany)
    return [this, each] { return each * static_cast<double>(std::min(ledger_.open_count(), kMany)); };
  return [this, queries, each] {
    return each * static_cast<double>(
                      std::ranges::count_if(queries, [&](Index q) { return ledger_.is_open(q) && !shortening_[q]; }));
  };
}

std::vector<Formula> Portfolio::goals(const std::vector<Index>& queries) const {
  std::vector<Formula> result;
  for (const Index q : queries) result.push_back(problem_.queries[q].goal);
  return result;
}

void Portfolio::stop_if_done() {
  if (ledger_.open_count() == 0) scheduler_.stop();
}

void Portfolio::reach(const Scope& scope, Index goal, std::string_view engine, Witness witness, Budget& budget) {
  const Index query = scope.queries[goal];
  if (scope.reduction) witness = scope.reduction->lift(witness, budget);
  if (!options_.shortest) {
    ledger_.reach(query, std::string(engine), std::move(witness));
    return stop_if_done();
  }
  if (shortening_[query].exchange(true)) return;
  scheduler_.add({"shortest",
                  [this, query, found = std::move(witness)](Budget& own) {
                    ledger_.reach(query, "shortest",
                                  engines::shortest_run(ledger_.system(), problem_.queries[query].goal, found, own));
                    stop_if_done();
                  },
                  [] { return 3.0; }});
}

void Portfolio::refute(const Scope& scope, const std::vector<Index>& goals, std::string_view engine,
                       engines::Reason reason) {
  std::vector<Index> queries;
  for (const Index goal : goals) queries.push_back(scope.queries[goal]);
  if (scope.reduction && options_.certificate) reason.proof.set("reductions", scope.reduction->steps);
  if (scope.reduction) reason.invariants.clear();  // they speak of another net
  if (scope.reduction && scope.reduction->system.size() < ledger_.system().size() && engine != "reduce")
    reason.summary = "in the reduced net, " + reason.summary;
  if (options_.find_invariants && reason.invariants.empty() && queries.size() == 1 && options_.engine == "auto") {
    reason.invariants = engines::quick_invariants(ledger_.system(), problem_.queries[queries[0]].goal);
  }
  ledger_.refute(queries, std::string(engine), reason);
  stop_if_done();
}

std::atomic<int>& Portfolio::hard_wins(const Entry& entry) {
  return hard_wins_[static_cast<std::size_t>(&entry - Entry::table().data())];
}

void Portfolio::run_engine(const Entry& entry, const Scope& scope, Budget& budget) {
  constexpr std::uint64_t kHardWork = 3'000'000;
  const auto note_win = [&] { hard_wins(entry) += options_.engine == "auto" && budget.work() > kHardWork ? 1 : 0; };
  engines::Job job{scope.reduction ? scope.reduction->system : ledger_.system(),
                   scope.reduction ? scope.reduction->goals : goals(scope.queries), options_.certificate,
                   hash_step(options_.seed.value_or(0), 2 * scope.queries[0] + (scope.reduction ? 1 : 0))};
  if (options_.engine == "klmst" && problem_.queries.size() == 1) job.threads = cores_;
  job.is_open = [&](Index goal) { return ledger_.is_open(scope.queries[goal]) && !shortening_[scope.queries[goal]]; };
  job.reach = [&](Index goal, Witness witness) {
    note_win();
    Budget unmetered;  // an engine may report under a lock, or from a thread of its own
    reach(scope, goal, entry.name, std::move(witness), unmetered);
  };
  job.refute = [&](const std::vector<Index>& refuted, engines::Reason reason) {
    note_win();
    refute(scope, refuted, entry.name, std::move(reason));
  };
  entry.engine(job, budget);
}

void Portfolio::add_engine(const Entry& entry, const Scope& scope) {
  const bool small =
      scope.reduction && !is_small_ ? is_small(scope.reduction->system) && problem_.queries.size() == 1 : is_small_;
  scheduler_.add({std::string(entry.name), [this, &entry, scope](Budget& budget) { run_engine(entry, scope, budget); },
                  [share = weight(scope.queries, small ? entry.small_weight : entry.weight), &wins = hard_wins(entry)] {
                    return share() * (1 + std::min(wins.load(), 3));
                  },
                  (small ? entry.small_delay : entry.delay) / 1000});
}

void Portfolio::add_engines(const Scope& scope, bool shared) {
  for (const Entry& entry : Entry::table()) {
    const bool as_given =
        !reduces() || entry.on == Entry::On::given || (entry.on == Entry::On::small_as_given && is_small_);
    if (entry.goals == Entry::Goals::many && scope.queries.size() <= kMany) continue;
    if (is_selected(entry) && (entry.goals != Entry::Goals::each) == shared && as_given == !scope.reduction)
      add_engine(entry, scope);
  }
}

void Portfolio::reduce(std::vector<Index> queries, bool shared, Budget& budget) {
  std::erase_if(queries, [&](Index q) { return !ledger_.is_open(q); });
  if (queries.empty() || !reduces()) return;
  const Scope scope{queries, std::make_shared<const reduce::Reduction>(ledger_.system(), goals(queries),
                                                                       options_.certificate, budget)};
  const reduce::Reduction& reduction = *scope.reduction;
  for (Index goal = 0; goal < queries.size() && (options_.engine == "auto" || options_.engine == "reduce"); ++goal) {
    if (reduction.goals[goal].holds(reduction.system.initial)) {
      reach(scope, goal, "reduce", {reduction.system.initial, {}}, budget);
    } else if (reduction.goals[goal].is_false()) {
      refute(scope, {goal}, "reduce",
             {"the target needs a place to rise or fall that never does", {}, Json::object({{"rule", "false"}})});
    }
  }
  add_engines(scope, shared);
  if (!shared && problem_.queries.size() == 1) add_engines(scope, true);
}

void Portfolio::plan() {
  const std::vector<Index> queries = ledger_.open_queries();
  // On a large net the walk has a head start, since it settles many queries before a reduction would be done.
  const double head_start = is_small_            ? 0.0005
                            : queries.size() > 1 ? 0.0003 + 2e-8 * static_cast<double>(ledger_.system().size())
                                                 : 0;
  const auto add_reduction = [&](const std::vector<Index>& some, bool shared, double delay) {
    if (reduces())
      scheduler_.add(
          {"reduce", [this, some, shared](Budget& budget) { reduce(some, shared, budget); }, weight(some, 2), delay});
  };
  const std::span<const Index> first = std::span(queries).first(std::min(queries.size(), kMany));
  for (const Index query : first) add_engines({{query}, nullptr}, false);
  add_engines({queries, nullptr}, true);
  for (const Index query : first) add_reduction({query}, false, head_start);
  if (queries.size() > 1) add_reduction(queries, true, head_start + 0.002);
  const auto feed = [this](Budget& budget) {
    for (Index query = kMany; query < problem_.queries.size(); ++query) {
      if (!ledger_.is_open(query)) continue;
      budget.tick(10 * Budget::kQuantum);
      add_engines({{query}, nullptr}, false);
      reduce({query}, false, budget);
    }
  };
  if (queries.size() > kMany) scheduler_.add({"reduce", feed, weight(queries, 0.1), head_start});
}

std::string Portfolio::run() {
  if (ledger_.open_count() == 0) return {};
  const auto heartbeat = [&](std::vector<std::string> names) { ledger_.report_progress(std::move(names)); };
  try {
    plan();
    scheduler_.run(heartbeat);
    if (options_.engine == "auto" && ledger_.open_count() > 0) {
      // Memory ended every engine. The complete one gets it all, for one query at a time.
      for (const Index query : ledger_.open_queries()) {
        add_engine(Entry::table().back(), {{query}, nullptr});
        scheduler_.run(heartbeat);
      }
    }
  } catch (const LimitReached& limit) {
    scheduler_.stop();
    return limit.what();
  }
  return scheduler_.ran_out_of_memory() ? "memory" : "the engine '" + options_.engine + "' cannot decide it";
}

}  // namespace vasco::solver

std::vector<std::string> vasco::engine_names() {
  return {"auto",     "klmst",    "reduce",  "walk",      "search", "directed",
          "equation", "backward", "diagram", "threshold", "exhaust"};
}
