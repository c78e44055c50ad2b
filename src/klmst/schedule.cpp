#include "klmst/schedule.hpp"

#include <algorithm>
#include <array>
#include <unordered_set>

#include "klmst/loops/loops.hpp"
#include "model/components.hpp"

namespace vasco::klmst {
namespace {

// With more uses than this for each edge, repeats matter more than the order of single steps.
constexpr std::size_t kLongLoop = 16;
constexpr std::size_t kStridesPerDigit = 32;

// One end of the run. The far end works on reversed actions, so both ends grow in the same way.
struct End {
  Index node = 0;
  Marking marking;
  Steps steps;
  std::vector<Action> actions;
  Adjacency leaving;
  std::vector<Index> heads;
};

// Large counts are worked off from both ends by short closed walks, each repeated many times. The walks draw edges in
// proportion to the counts, so the ends move towards each other. What is left is searched.
class Scheduler {
 public:
  Scheduler(const Errand& errand, Random& random, Budget& budget) : errand_(errand), random_(random), budget_(budget) {
    for (End& end : ends_) end.leaving.resize(errand.nodes);
    last_ = errand.marking;
    for (Index e = 0; e < errand.passages.size(); ++e) {
      const Passage& passage = errand.passages[e];
      add_to(last_, errand.actions[e].effect, passage.times);
      ends_[0].actions.push_back(errand.actions[e]);
      ends_[0].leaving[passage.from].push_back(e);
      ends_[0].heads.push_back(passage.to);
      ends_[1].actions.push_back(errand.actions[e].reversed());
      ends_[1].leaving[passage.to].push_back(e);
      ends_[1].heads.push_back(passage.from);
    }
  }

  std::optional<Steps> attempt(std::size_t effort) {
    restart();
    const Integer few = random_.one_in(2) ? 24 : 200;
    for (int idle = 0; total_ > few + 2 * left_.size() && idle < 24;) {
      const Integer before = total_;
      advance(ends_[random_.below(2)]);
      idle = (before - total_) * 256 > before ? 0 : idle + 1;
    }
    if (total_ > 20 * effort + 1000 || !search(ends_[random_.below(2)], effort)) return std::nullopt;
    append(ends_[0].steps, reversed(std::move(ends_[1].steps)));
    return std::move(ends_[0].steps);
  }

 private:
  void restart() {
    left_.clear();
    total_ = 0;
    for (const Passage& passage : errand_.passages) total_ += left_.emplace_back(passage.times);
    ends_[0].node = errand_.from;
    ends_[0].marking = errand_.marking;
    ends_[1].node = errand_.to;
    ends_[1].marking = last_;
    for (End& end : ends_) end.steps.clear();
  }

  void take(End& end, Index e, const Integer& times) {
    add_to(end.marking, end.actions[e].effect, times);
    if (!total_.is_small()) budget_.tick(100 * (2 + end.actions[e].effect.size()));
    left_[e] -= times;
    total_ -= times;
  }

  // An enabled edge that is not used up by being taken, since the rest may need it to stay connected.
  Index draw(const End& end, bool evenly) {
    Index chosen = kNone;
    double sum = 0;
    budget_.tick(5 * end.leaving[end.node].size() + 5);
    for (const Index e : end.leaving[end.node]) {
      if (left_[e] <= (errand_.nodes > 1 && end.heads[e] != end.node && !evenly ? 1 : 0) ||
          !covers(end.marking, end.actions[e].pre))
        continue;
      const double weight = evenly ? 1 : left_[e].to_double();
      sum += weight;
      if (random_.unit() * sum <= weight) chosen = e;
    }
    return chosen;
  }

  void advance(End& end) {
    const std::size_t least_length = std::size_t{1} << random_.below(6);
    const bool evenly = random_.one_in(8);
    std::vector<Index> word;
    std::vector<std::size_t> first_visit(errand_.nodes, kNone);
    for (;;) {
      std::size_t& visit = first_visit[end.node];
      visit = std::min(visit, word.size());
      if (word.size() - visit >= least_length) break;
      const Index e = draw(end, evenly);
      if (e == kNone) break;
      take(end, e, 1);
      word.push_back(e);
      end.node = end.heads[e];
    }
    const auto cut = word.begin() + static_cast<std::ptrdiff_t>(first_visit[end.node]);
    append(end.steps, compressed({word.begin(), cut}));
    if (cut != word.end()) repeat(end, {cut, word.end()});
  }

  // The closed walk has been taken once. Repeats it for part of what the counts and the tokens allow.
  void repeat(End& end, const std::vector<Index>& walk) {
    Steps body = compressed(walk);
    const Action once = summary(end.actions, body);
    budget_.tick(100 * walk.size());
    Terms uses;
    for (const Index e : walk) uses.push_back({e, 1});
    uses = normalised(std::move(uses));
    Integer most = covers(end.marking, once.pre) ? total_ : 0;
    for (const auto& [e, times] : uses) most = std::min(most, left_[e] / times);
    for (const auto& [counter, change] : once.effect) {
      if (change < 0 && most > 0)
        most = std::min(most, (end.marking[counter] - entry(once.pre, counter)) / -change + 1);
    }
    const Integer more = most * random_.between(2, 7) / 8;
    for (const auto& [e, times] : uses) take(end, e, times * more);
    append(end.steps, std::move(body), more + 1);
  }

  // Depth first over the counts that are left, which determine the marking.
  bool search(End& end, std::size_t effort) {
    std::vector<std::uint64_t> keys(left_.size());
    for (std::uint64_t& key : keys) key = random_.next();
    std::unordered_set<std::uint64_t> seen;
    std::uint64_t key = 0;
    std::vector<Index> word;
    const Index first = end.node;
    const std::size_t most_steps = effort + 2 * static_cast<std::size_t>(total_.small());
    for (std::size_t step = 0; !total_.is_zero(); ++step) {
      if (step > most_steps) return false;
      Index chosen = kNone;
      double sum = 0;
      budget_.tick(10 * end.leaving[end.node].size() + 20);
      for (const Index e : end.leaving[end.node]) {
        if (left_[e].is_zero() || !covers(end.marking, end.actions[e].pre) || seen.contains(key + keys[e])) continue;
        sum += left_[e].to_double();
        if (random_.unit() * sum <= left_[e].to_double()) chosen = e;
      }
      if (chosen != kNone) {
        take(end, chosen, 1);
        seen.insert(key += keys[chosen]);
        word.push_back(chosen);
      } else if (!word.empty()) {
        take(end, word.back(), -1);
        key -= keys[word.back()];
        word.pop_back();
      } else {
        return false;
      }
      end.node = word.empty() ? first : end.heads[word.back()];
    }
    append(end.steps, compressed(word));
    return true;
  }

  const Errand& errand_;
  Random& random_;
  Budget& budget_;
  std::array<End, 2> ends_;
  Marking last_;
  Marking left_;
  Integer total_;
};

}  // namespace

std::optional<Steps> schedule(const Errand& errand, std::size_t effort, Random& random, Budget& budget) {
  std::optional<Steps> steps = euler_path(errand.passages, errand.nodes, errand.from, errand.to, budget);
  if (!steps || covers(errand.marking, summary(errand.actions, *steps).pre)) return steps;
  if (errand.passages.size() == 1) return std::nullopt;
  Integer total;
  for (const Passage& passage : errand.passages) total += passage.times;
  const bool has_long_loops = total > kLongLoop * errand.passages.size();
  if (has_long_loops && (steps = interleave(errand, budget))) return steps;
  Scheduler scheduler(errand, random, budget);
  const std::uint64_t deadline = budget.work() + 500 * effort;
  // Rounds that multiply a counter never repeat, and there are about as many as the counts have bits.
  const std::size_t growing_strides = total.is_small() ? 0 : kStridesPerDigit * total.str().size();
  const std::size_t most_strides = 4 * (effort + errand.passages.size()) + growing_strides;
  std::size_t attempt = 0;
  do {
    if (has_long_loops && (steps = nest_loops(errand, attempt++, most_strides, random, budget))) return steps;
    if ((steps = scheduler.attempt(effort))) return steps;
  } while (budget.work() < deadline);
  return std::nullopt;
}

}  // namespace vasco::klmst
