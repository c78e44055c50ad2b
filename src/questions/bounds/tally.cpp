#include "questions/bounds/tally.hpp"

#include <algorithm>

#include "check/abstraction.hpp"
#include "io/witness_json.hpp"
#include "model/runs.hpp"
#include "questions/pursuit/bounds.hpp"

namespace vasco::questions {
namespace {

std::vector<std::string> ids_of(const std::vector<BoundQuery>& sums) {
  std::vector<std::string> ids;
  for (const BoundQuery& sum : sums) ids.push_back(sum.id);
  return ids;
}

Json unbounded_claim(const Net& net, const Witness& run, const std::vector<Index>& loops) {
  return std::move(Json::object({{"verdict", "unbounded"}, {"loops", Json::of(loops)}})
                       .set("witness", io::witness_to_json(net, run)));
}

}  // namespace

Tally::Tally(const Problem& problem, const BoundsOptions& options)
    : net(problem.net),
      system(net.is_plain() ? std::make_shared<const System>(net) : nullptr),
      options_(options),
      sums_(checker::sums_of(problem)),
      changes_(sums_.size()),
      results_(sums_.size()),
      budget_(options.limits),
      ledger("bounds", ids_of(sums_), options.certificate, options.checking),
      solver(options, ledger, budget_) {
  const auto empty_run = std::make_shared<const Witness>(Witness{net.initial(), {}});
  Budget unmetered;
  for (const Integer& value : values_after(*empty_run, unmetered)) known_.push_back({{value, {}}, empty_run, {}});
}

Marking Tally::values_after(const Witness& run, Budget& budget) const {
  if (system) {
    const Marking last = checker::check_run(*system, Formula(), run);
    Marking values;
    for (const BoundQuery& query : sums_) values.push_back(dot(query.sum, last));
    return values;
  }
  std::vector<Terms> sums;
  for (const BoundQuery& query : sums_) sums.push_back(query.sum);
  std::optional<Marking> values = vasco::values_after(net, run, sums, budget);
  if (!values) throw InputError("witness: it is no run from a source");
  return std::move(*values);
}

std::vector<Index> Tally::open_sums() const {
  std::vector<Index> open;
  for (Index sum = 0; sum < size(); ++sum) {
    if (ledger.is_open(sum)) open.push_back(sum);
  }
  return open;
}

Tally::Span Tally::span(Index sum) {
  const std::scoped_lock lock(mutex_);
  return known_[sum].span;
}

void Tally::settle(Index sum, Bound bound, const std::function<Json()>& claim,
                   std::shared_ptr<const solver::Refutation> refutation) {
  const auto publish = [&] {
    bound.id = sums_[sum].id;
    results_[sum] = std::move(bound);
    if (options_.on_bound) options_.on_bound(results_[sum]);
  };
  solver.settle(sum, {claim, publish, std::move(refutation)});
}

void Tally::narrow(std::string_view author, Index sum, const std::function<void(Known&)>& change) {
  std::unique_lock lock(mutex_);
  change(known_[sum]);
  ++changes_[sum];
  if (known_[sum].span.high != OmegaNumber(known_[sum].span.low)) return;
  const Known known = known_[sum];
  lock.unlock();
  const auto claim = [&] {
    return std::move(Json::object({{"verdict", "bounded"}, {"bound", known.span.low.str()}})
                         .set("witness", io::witness_to_json(net, *known.run)));
  };
  settle(sum, {.bound = known.span.high, .checked = known.refutation->checked, .engine = std::string(author)}, claim,
         known.refutation);
}

void Tally::note_run(std::string_view author, Witness run, Budget& budget) {
  Marking values;
  if (!ledger.passes(author, [&] { values = values_after(run, budget); })) return;
  const auto shared = std::make_shared<const Witness>(std::move(run));
  std::vector<std::pair<Index, Integer>> raised;
  {
    const std::scoped_lock lock(mutex_);
    for (Index sum = 0; sum < size(); ++sum) {
      if (values[sum] > known_[sum].span.low) raised.emplace_back(sum, values[sum]);
    }
  }
  for (const auto& record : raised) {
    narrow(author, record.first, [&](Known& known) {
      if (record.second <= known.span.low) return;
      known.span.low = record.second;
      known.run = shared;
    });
  }
  budget.tick(4 * (size() + net.places.size()) + 20 * shared->steps.size());
  if (system && !raised.empty()) look_for_pump(author, shared->steps, budget);
  for (std::size_t i = 0; !system && i < raised.size(); ++i)
    look_for_net_pump(author, raised[i].first, *shared, budget);
}

void Tally::look_for_net_pump(std::string_view author, Index sum, const Witness& run, Budget& budget) {
  if (!ledger.is_open(sum) || !span(sum).high.is_omega()) return;
  const std::optional<PumpedRun> found = find_pump(net, run, terms(sum), budget);
  if (!found ||
      !ledger.passes(author, [&] { checker::check_net_pump(net, terms(sum), found->run, found->loops, budget); }))
    return;
  settle(
      sum, {.bound = OmegaNumber::omega(), .checked = true, .engine = std::string(author)},
      [&] { return unbounded_claim(net, found->run, found->loops); }, nullptr);
}

// A loop or a step of a run that takes nothing away can be repeated for ever.
void Tally::look_for_pump(std::string_view author, const Steps& steps, Budget& budget) {
  for (Index i = 0; i < steps.size(); ++i) {
    const Terms effect =
        steps[i].is_loop() ? summary(system->actions, {steps[i]}).effect : system->actions[steps[i].transition].effect;
    budget.tick(20);
    if (effect.empty() || steps[i].repeat.is_zero() ||
        std::ranges::any_of(effect, [](const Term& term) { return term.value < 0; })) {
      continue;
    }
    std::vector<Index> raised = open_sums();
    budget.tick(10 * size());
    std::erase_if(raised, [&](Index sum) {
      return std::ranges::none_of(terms(sum), [&](const Term& term) { return entry(effect, term.index) > 0; });
    });
    if (!raised.empty()) note_pump(author, raised, {{steps.begin(), steps.begin() + i + 1}, {i}}, budget);
  }
}

void Tally::note_caps(std::string_view author, const std::vector<Cap>& caps, engines::Reason reason, Budget& budget) {
  std::vector<Formula> excesses;
  for (const Cap& cap : caps) excesses.push_back(Formula::at_least(terms(cap.sum), cap.high + 1));
  if (caps.empty()) return;
  const auto refutation = ledger.admit(author, *system, Formula::any(std::move(excesses)), std::move(reason), budget);
  for (const Cap& cap : refutation ? caps : std::vector<Cap>()) {
    note_cap(author, cap, refutation);
    budget.tick(100);
  }
}

void Tally::note_cap(std::string_view author, const Cap& cap,
                     const std::shared_ptr<const solver::Refutation>& refutation) {
  narrow(author, cap.sum, [&](Known& known) {
    if (cap.high < known.span.low || OmegaNumber(cap.high) >= known.span.high) return;
    known.span.high = cap.high;
    known.refutation = refutation;
  });
}

void Tally::note_pump(std::string_view author, const std::vector<Index>& sums, const checker::Pump& pump,
                      Budget& budget) {
  const auto claim = [&] { return unbounded_claim(net, {system->initial, pump.steps}, pump.loops); };
  for (const Index sum : sums) {
    if (!ledger.passes(author, [&] { checker::check_pump(*system, terms(sum), pump, budget); })) return;
    settle(sum, {.bound = OmegaNumber::omega(), .checked = true, .engine = std::string(author)}, claim, nullptr);
  }
}

BoundsResult Tally::run() {
  const std::string limit = solver.run();
  auto [certificate, faults] = ledger.close([&](Index sum) {
    results_[sum] = {.id = sums_[sum].id, .reason = limit.empty() ? "the engines cannot decide it" : limit};
    if (options_.on_bound) options_.on_bound(results_[sum]);
  });
  std::vector<std::string> answered;
  for (const Bound& result : results_) {
    if (result.bound) answered.push_back(result.engine);
  }
  return {std::move(results_), std::move(certificate), solver.statistics(answered), std::move(faults)};
}

}  // namespace vasco::questions
