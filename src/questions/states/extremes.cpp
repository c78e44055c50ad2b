// The most tokens in a place and in a marking, for nets whose markings are too many to count.
//
// Random walks give a first value. The solver is then asked for more, in doubling steps and at last by bisection, until
// a run and a refutation meet. The walks also compare each marking with one that they keep at steps 1, 2, 4, … (Brent
// 1980), which shows growth at no cost.
#include <algorithm>
#include <array>
#include <bit>

#include "engines/explicit/cursor.hpp"
#include "model/random.hpp"
#include "questions/states/census.hpp"

namespace vasco::census {
namespace {

constexpr std::string_view kByWalk = "walk";

Integer tokens_for(const Census& census, Index question, const Marking& marking) {
  if (question == kMostInAMarking) return dot(census.counters(), marking);
  Integer most;
  for (const Term& counter : census.counters()) most = std::max(most, marking[counter.index]);
  return most;
}

Formula at_least_tokens(const Census& census, Index question, const Integer& tokens) {
  if (question == kMostInAMarking) return Formula::at_least(census.counters(), tokens);
  std::vector<Formula> places;
  for (const Term& counter : census.counters()) places.push_back(Formula::at_least({counter}, tokens));
  return Formula::any(std::move(places));
}

void find_most(Census& census, Index question, const Witness& start, Budget& budget) {
  constexpr double kShare = 0.4;
  const System& system = *census.system;
  const auto tokens_after = [&](const Witness& run) {
    return tokens_for(census, question, replay(system, run).value_or(system.initial));
  };
  Integer low = std::max(tokens_after(start), tokens_for(census, question, system.initial));
  std::optional<Integer> high;
  Count result;
  for (Integer stride = 1; high != low; stride *= 2) {
    const Integer asked = high ? (low + *high + 1) / 2 : low + stride;
    budget.tick(100 * census.counters().size());
    const solver::Outcome outcome =
        census.solver.decide(census.system, at_least_tokens(census, question, asked), budget, {.share = kShare});
    if (outcome.witness) {
      low = tokens_after(*outcome.witness);
    } else if (outcome.refutation) {
      high = asked - 1;
      result = {.checked = outcome.refutation->checked, .engine = outcome.engine};
    } else {
      return;
    }
  }
  result.value = low;
  census.settle(question, std::move(result));
}

class Rambler {
 public:
  static constexpr std::size_t kStyles = 3;

  Rambler(const Census& census, const engines::FastNet& net, engines::Cursor cursor, Budget& budget)
      : net_(net),
        cursor_(std::move(cursor)),
        budget_(budget),
        random_(census.solver.seed()),
        is_counter_(net.places()) {
    for (const Term& counter : census.counters()) is_counter_[counter.index] = true;
  }

  // It ends early at a deadlock, and with any growth that it sees.
  std::optional<Growth> walk(std::size_t length) {
    const auto style = static_cast<Style>(walks_++ % kStyles);
    taste_ = random_.next();
    cursor_.move_to(net_.initial);
    word_.clear();
    total_ = 0;
    std::optional<Growth> growth;
    for (std::size_t kept_at = 0; word_.size() < length && !cursor_.enabled().empty() && !growth;) {
      if (std::has_single_bit(word_.size() + 1)) kept_at = keep_marking();
      if (!step(choose(style))) break;
      if (below_kept_ == 0 && total_ == kept_total_ && style == Style::steady) break;
      if (below_kept_ > 0 || total_ == kept_total_) continue;
      const auto middle = word_.begin() + static_cast<std::ptrdiff_t>(kept_at);
      growth = {compressed({word_.begin(), middle}), compressed({middle, word_.end()})};
    }
    for (Record& record : records_) {
      if (record.length > 0) record.word.assign(word_.begin(), word_.begin() + std::exchange(record.length, 0));
    }
    return growth;
  }

  [[nodiscard]] Witness best_run(Index question) const {
    return net_.witness(records_.at(question - kMostInAPlace).word);
  }

 private:
  // A greedy walk prefers the actions that add tokens. A steady one ranks the actions once, so it soon repeats itself.
  enum class Style : std::uint8_t { greedy, uniform, steady };
  struct Record {
    std::int64_t tokens = 0;
    // Where this walk beat it, or zero.
    std::ptrdiff_t length = 0;
    std::vector<Index> word;
  };

  Index pick() { return cursor_.enabled()[random_.below(cursor_.enabled().size())]; }

  Index choose(Style style) {
    if (style == Style::uniform) return pick();
    if (style == Style::greedy) {
      const Index first = pick();
      const Index second = pick();
      return gain_of(second) > gain_of(first) ? second : first;
    }
    budget_.tick(cursor_.enabled().size());
    return std::ranges::max(cursor_.enabled(), {}, [&](Index t) { return Random(taste_ + t).next(); });
  }

  [[nodiscard]] std::int64_t gain_of(Index t) const {
    std::int64_t gain = 0;
    for (const engines::FastArc& arc : net_.effect[t]) gain += is_counter_[arc.index] ? arc.weight : 0;
    return gain;
  }

  std::size_t keep_marking() {
    budget_.tick(net_.places() / 4);
    kept_ = cursor_.marking();
    kept_total_ = total_;
    below_kept_ = 0;
    return word_.size();
  }

  void note(Record& record, std::int64_t tokens) {
    if (tokens > record.tokens) std::tie(record.tokens, record.length) = std::pair(tokens, std::ssize(word_));
  }

  bool step(Index t) {
    if (!cursor_.fire(t)) return false;
    word_.push_back(t);
    for (const auto& [p, change] : net_.effect[t]) {
      const engines::Tokens now = cursor_.marking()[p];
      below_kept_ += int{now < kept_[p]} - int{now - change < kept_[p]};
      if (is_counter_[p]) note(records_[0], now);
    }
    note(records_[1], total_ += gain_of(t));
    budget_.tick(15 + 4 * net_.effect[t].size() + cursor_.take_work());
    return true;
  }

  const engines::FastNet& net_;
  engines::Cursor cursor_;
  Budget& budget_;
  Random random_;
  std::vector<bool> is_counter_;
  std::size_t walks_ = 0;
  std::uint64_t taste_ = 0;
  std::vector<Index> word_;
  std::int64_t total_ = 0;  // the tokens gained since the source
  std::vector<engines::Tokens> kept_;
  std::int64_t kept_total_ = 0;
  std::int64_t below_kept_ = 0;  // the places that hold less than they did then
  std::array<Record, 2> records_;
};

}  // namespace

void walk_about(Census& census, Budget& budget) {
  constexpr std::uint64_t kWorkBeforeAsking = 500'000;
  constexpr std::size_t kShortestWalk = 64;
  constexpr std::size_t kLongestFactor = 4096;
  const auto start_asking = [&](Index question, Witness start) {
    if (!census.ledger.is_open(question)) return;
    auto run = [&census, question, start = std::move(start)](Budget& own) { find_most(census, question, start, own); };
    census.solver.add({.name = "extremes", .run = std::move(run), .weight = census.weight(1, {question})});
  };
  const std::optional<engines::FastNet> net = engines::FastNet::of(solver::shown_to(kByWalk, *census.system), budget);
  std::optional<engines::Cursor> cursor = net ? engines::Cursor::start(*net, {}, budget) : std::nullopt;
  if (!net || !cursor) {
    for (const Index question : {kMostInAPlace, kMostInAMarking}) start_asking(question, {census.system->initial, {}});
    return;
  }
  Rambler rambler(census, *net, std::move(*cursor), budget);
  bool is_asking = false;
  // Once the most tokens are known, there is no growth to find.
  for (std::size_t round = Rambler::kStyles; census.ledger.is_open(kMostInAPlace) || !is_asking; ++round) {
    const std::size_t factor = std::size_t{1} << std::countr_zero(round / Rambler::kStyles | kLongestFactor);
    budget.tick(100);
    if (const std::optional<Growth> growth = rambler.walk(kShortestWalk * factor))
      report_growth(census, kByWalk, *growth, budget);
    if (budget.work() < kWorkBeforeAsking || std::exchange(is_asking, true)) continue;
    for (const Index question : {kMostInAPlace, kMostInAMarking}) start_asking(question, rambler.best_run(question));
  }
}

}  // namespace vasco::census
