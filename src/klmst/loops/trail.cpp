#include "klmst/loops/trail.hpp"

#include <algorithm>

namespace vasco::klmst {
namespace {

// How many earlier strides like the last are tried as the end of a period.
constexpr std::size_t kMostEchoes = 512;
constexpr std::size_t kLongestAmpleWalk = 16;
constexpr int kFewestAmpleRounds = 8;

void lower_to(std::optional<Integer>& least, Integer value) {
  if (!least || value < *least) least = std::move(value);
}

}  // namespace

Trail::Trail(const Errand& errand, std::optional<Integer> plenty, Budget& budget)
    : errand_(errand), plenty_(std::move(plenty)), budget_(budget), node_(errand.from), marking_(errand.marking) {
  budget.tick(errand.passages.size() + marking_.size());
  for (const Passage& passage : errand.passages) left_.push_back(passage.times);
}

bool Trail::can_take(Index passage) const {
  return (plenty_ || left_[passage] > 0) && covers(marking_, errand_.actions[passage].pre);
}

// The last use of a passage between two nodes is held back, since the rest of the counts may hang on it.
Integer Trail::most_rounds(const Stride& stride) {
  is_endless_ = false;
  if (!covers(marking_, stride.round.pre)) return 0;
  std::optional<Integer> most;
  for (const auto& [counter, change] : stride.round.effect) {
    if (change < 0) lower_to(most, (marking_[counter] - entry(stride.round.pre, counter)) / -change + 1);
  }
  if (plenty_) {
    is_endless_ = !most;
    return most.value_or(*plenty_);
  }
  for (const auto& [e, uses] : stride.uses) {
    const int held_back = errand_.passages[e].from == errand_.passages[e].to ? 0 : 1;
    lower_to(most, std::max<Integer>(0, left_[e] - held_back) / uses);
  }
  return most.value_or(0);
}

void Trail::fire(const Stride& stride, const Integer& times) {
  budget_.tick((times.is_small() ? 60 : 600) + 10 * stride.round.effect.size());
  add_to(marking_, stride.round.effect, times);
  if (!plenty_) add_to(left_, stride.uses, -times);
  node_ = stride.to;
}

void Trail::push(Stride stride) {
  budget_.tick(100);
  stride.name = names_.try_emplace({stride.round_name, stride.times}, count(names_)).first->second;
  positions_.resize(names_.size());
  positions_[stride.name].push_back(strides_.size());
  strides_.push_back(std::move(stride));
}

void Trail::pop(std::size_t strides) {
  for (; strides > 0; --strides) {
    positions_[strides_.back().name].pop_back();
    strides_.pop_back();
  }
}

bool Trail::take(Index passage) {
  const Passage& edge = errand_.passages[passage];
  Stride stride{.body = {Step::fire(passage)},
                .round = errand_.actions[passage],
                .uses = {{passage, 1}},
                .times = 1,
                .from = edge.from,
                .to = edge.to,
                .round_name = passage};
  is_endless_ = false;
  if (edge.from == edge.to) stride.times = most_rounds(stride);
  fire(stride, stride.times);
  push(std::move(stride));
  bool has_folded = false;
  while (!is_endless_ && fold()) has_folded = true;
  return has_folded;
}

// The strides from `first` on, as one round.
Trail::Stride Trail::joined(std::size_t first) {
  Stride whole{.times = 1, .from = strides_[first].from, .to = strides_.back().to};
  std::vector<Index> parts;
  for (std::size_t i = first; i < strides_.size(); ++i) {
    const Stride& part = strides_[i];
    budget_.tick(100 + 20 * (whole.round.effect.size() + whole.uses.size()) + 10 * part.body.size());
    append(whole.body, part.body, part.times);
    whole.round = whole.round.then(part.round.repeated(part.times));
    whole.uses = combined(whole.uses, part.uses, part.times);
    parts.push_back(part.name);
  }
  whole.round_name =
      round_names_.try_emplace(std::move(parts), count(errand_.passages) + count(round_names_)).first->second;
  return whole;
}

// The length of the shortest list of strides that the trail ends in twice, or zero.
std::size_t Trail::period() const {
  const std::vector<std::size_t>& echoes = positions_[strides_.back().name];
  const std::size_t last = strides_.size() - 1;
  for (std::size_t back = 1; back < std::min(echoes.size(), kMostEchoes); ++back) {
    const std::size_t length = last - echoes[echoes.size() - 1 - back];
    if (2 * length > strides_.size()) break;
    std::size_t equal = 1;
    while (equal < length && strides_[last - equal].name == strides_[last - length - equal].name) ++equal;
    budget_.tick(2 + equal);
    if (equal == length) return length;
  }
  return 0;
}

bool Trail::fold() {
  const std::size_t length = period();
  if (length == 0) return false;
  Stride loop = joined(strides_.size() - length);
  Integer more = most_rounds(loop);
  if (plenty_ && more > 1) more -= 1;  // the goal may lie within the last round
  fire(loop, more);
  loop.times = more + 2;
  pop(2 * length);
  push(std::move(loop));
  return true;
}

void Trail::repeat_if_ample() {
  if (strides_.back().from == node_) return;
  std::size_t first = strides_.size() - 1;
  while (first > 0 && strides_.size() - first < kLongestAmpleWalk && strides_[first].from != node_) --first;
  while (first > 0 && strides_[first - 1].from == node_ && strides_[first - 1].to == node_ &&
         strides_[first - 1].body.size() == 1)
    --first;
  if (strides_[first].from != node_) return;
  Stride loop = joined(first);
  std::optional<Integer> inner;
  std::optional<Integer> outer;
  for (const auto& [e, uses] : loop.uses)
    lower_to(errand_.passages[e].from == errand_.passages[e].to ? inner : outer, left_[e] / uses);
  const Integer more = inner && outer && *inner < *outer ? most_rounds(loop) : 0;
  if (more < kFewestAmpleRounds) return;
  fire(loop, more);
  loop.times = more + 1;
  pop(strides_.size() - first);
  push(std::move(loop));
}

Steps Trail::steps() const {
  Steps all;
  for (const Stride& stride : strides_) {
    budget_.tick(20 * stride.body.size());
    append(all, stride.body, stride.times);
  }
  return all;
}

std::vector<std::vector<Index>> preferences(const Errand& errand, const Marking& weights, bool shuffled,
                                            Random& random) {
  const bool loops_first = !shuffled || !random.one_in(4);
  std::vector<std::vector<Index>> leaving(errand.nodes);
  std::vector<std::pair<bool, Integer>> ranks;
  for (Index e = 0; e < errand.passages.size(); ++e) {
    const Passage& passage = errand.passages[e];
    leaving[passage.from].push_back(e);
    ranks.emplace_back(loops_first && passage.from == passage.to, shuffled ? Integer(random.below(kNone)) : weights[e]);
  }
  for (std::vector<Index>& options : leaving)
    std::ranges::stable_sort(options, [&](Index a, Index b) { return ranks[a] > ranks[b]; });
  return leaving;
}

}  // namespace vasco::klmst
