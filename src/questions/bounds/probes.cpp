// Asks the portfolio whether a sum reaches a value within its span. Either outcome narrows the span.
//
// The question for one more than the low end is enough to settle a finite bound. The two others let the span shrink by
// halves, and try the high end, where a bound from the state equation is usually met.
#include <algorithm>
#include <array>

#include "questions/bounds/methods.hpp"
#include "questions/pursuit/pursuit.hpp"

namespace vasco::questions {
namespace {

enum class Aim : std::uint8_t { next, middle, top };

struct Probe {
  Aim aim;
  /// Of the portfolio's weights.
  double share = 0;
};

constexpr std::array kProbes = {Probe{Aim::next, 0.35}, Probe{Aim::middle, 0.1}, Probe{Aim::top, 0.2}};
constexpr Index kSumsAtOnce = 16;
// The cheap methods go first, by this many seconds at least and for each node and arc.
constexpr double kProbeDelay = 0.001;
constexpr double kProbeDelayPerArc = 1e-7;

// Nothing if a probe with a lower aim has that value already.
std::optional<Integer> value_for(Aim aim, const Tally::Span& span) {
  if (aim == Aim::next) return span.low + 1;
  if (span.high.is_omega()) return aim == Aim::middle ? std::optional(4 * span.low + 2) : std::nullopt;
  const Integer middle = (span.low + span.high.value() + 1) / 2;
  if (aim == Aim::middle) return middle > span.low + 1 ? std::optional(middle) : std::nullopt;
  return span.high.value() > middle ? std::optional(span.high.value()) : std::nullopt;
}

// Returns once the value has left the span, or false if the engines give up.
bool probe_value(Tally& tally, Index sum, const Integer& value, double share, Budget& budget) {
  const auto reply = std::make_shared<solver::Reply>();
  const std::function<void()> withdraw =
      pursue(tally.solver, tally.net, tally.system, {Formula::at_least(tally.terms(sum), value)},
             solver::Reply::into(reply), {.share = share});
  while (!reply->is_in) {
    const std::uint64_t seen = tally.changes(sum);
    const Tally::Span span = tally.span(sum);
    if (!tally.ledger.is_open(sum) || span.low >= value || span.high < OmegaNumber(value)) {
      withdraw();
      return true;
    }
    tally.solver.wait(
        [&tally, reply, sum, seen] { return reply->is_in || tally.changes(sum) != seen || !tally.ledger.is_open(sum); },
        budget);
  }
  auto& [witness, refutation, engine] = reply->outcome;
  if (refutation) tally.note_cap(engine, {sum, value - 1}, refutation);
  if (witness) tally.note_run(engine, *witness, budget);
  return witness || refutation;
}

void probe_sum(Tally& tally, Index sum, const Probe& probe, Budget& budget) {
  while (tally.ledger.is_open(sum)) {
    const std::uint64_t seen = tally.changes(sum);
    if (const std::optional<Integer> value = value_for(probe.aim, tally.span(sum))) {
      if (!probe_value(tally, sum, *value, probe.share, budget)) return;
    } else {
      tally.solver.wait([&tally, sum, seen] { return tally.changes(sum) != seen || !tally.ledger.is_open(sum); },
                        budget);
    }
    budget.poll();
  }
}

}  // namespace

void add_probes(Tally& tally) {
  const double delay = kProbeDelay + kProbeDelayPerArc * static_cast<double>(tally.system ? tally.system->size() : 0);
  for (const Probe& probe : kProbes) {
    const auto next = std::make_shared<std::atomic<Index>>(0);
    const auto run = [&tally, &probe, next](Budget& budget) {
      for (Index sum = (*next)++; sum < tally.size(); sum = (*next)++) probe_sum(tally, sum, probe, budget);
    };
    for (Index i = 0; i < std::min(tally.size(), kSumsAtOnce); ++i)
      tally.solver.add({.name = "probe", .run = run, .weight = [] { return 1.0; }, .delay = delay});
  }
}

}  // namespace vasco::questions
