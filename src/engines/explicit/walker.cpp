#include "engines/explicit/walker.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "engines/explicit/large_numbers.hpp"

namespace vasco::engines {

Walker::Walker(const FastNet& net, Cursor cursor, OnArrival on_arrival, std::uint64_t seed, Budget& budget)
    : net_(net),
      cursor_(std::move(cursor)),
      on_arrival_(std::move(on_arrival)),
      random_(seed),
      budget_(budget),
      fired_(net.actions) {}

void Walker::restart() {
  constexpr std::size_t kPlacesPerStep = 64;  // comparing this many costs as much as undoing a step
  const bool is_short = word_.size() * kPlacesPerStep < net_.places();
  for (const Index t : word_) {
    if (std::exchange(fired_[t], 0) == 0 || !is_short) continue;
    for (const FastArc& arc : net_.effect[t]) {
      if (cursor_.marking()[arc.index] != net_.initial[arc.index]) cursor_.set(arc.index, net_.initial[arc.index]);
    }
  }
  word_.clear();
  if (!is_short) cursor_.move_to(net_.initial);
  budget_.tick(20 + cursor_.take_work());
  report_arrivals();
}

bool Walker::step(Index action) {
  word_.push_back(action);
  ++fired_[action];
  const bool fits = cursor_.fire(action);
  budget_.tick(5 + cursor_.take_work());
  report_arrivals();
  return fits;
}

void Walker::report_arrivals() {
  const auto report = [&](Index goal) { on_arrival_(goal, *this); };
  cursor_.monitor.is_idle() ? cursor_.distances.for_each_arrival(report) : cursor_.monitor.for_each_arrival(report);
}

void Walker::head_for(Distances distances) {
  restart();
  cursor_.distances = std::move(distances);
}

Walker::Style Walker::draw_style() {
  Style style;
  taste_ = random_.next();
  if (random_.one_in(3)) style.repeat = random_.one_in(2) ? 16 : 12;
  if (random_.one_in(4)) style.newest = 8 + random_.below(8);
  if (random_.one_in(5)) return style;
  style.rivals = Index{2} << random_.below(6);
  if (random_.one_in(2)) style.heading = random_.one_in(2) ? 10.0F : 0.5F;
  if (random_.one_in(2)) style.liking = random_.one_in(2) ? 4.0F : 1.0F;
  if (random_.one_in(3)) style.novelty = 1;
  return style;
}

Index Walker::choose(const Style& style, Index goal) {
  const std::vector<Index>& enabled = cursor_.enabled();
  const std::uint64_t dice = random_.next();
  const std::int64_t distance = cursor_.distances.to(goal);
  const auto gain = [&](Index t) {
    return static_cast<float>(distance - cursor_.distances.peek(goal, net_.effect[t]));
  };
  if (dice % 16 < style.repeat && !word_.empty() && cursor_.is_enabled(word_.back()) &&
      !net_.pre[word_.back()].empty() && dice >> 54U != 0 && (style.heading == 0 || gain(word_.back()) >= 0)) {
    return word_.back();
  }
  if (dice / 16 % 16 < style.newest) return enabled.back();
  if (style.rivals == 1 || enabled.size() == 1 || dice / 256 % 64 == 0) return enabled[random_.below(enabled.size())];
  Index best = 0;
  float best_score = -1e30F;
  const std::size_t rivals = std::min<std::size_t>(style.rivals, enabled.size());
  for (std::size_t i = 0; i < rivals; ++i) {
    const Index t = enabled[rivals == enabled.size() ? i : random_.below(enabled.size())];
    auto score = static_cast<float>(random_.unit());
    score += style.liking * static_cast<float>(hash_step(hash_step(taste_, t), 0) >> 40U) * 0x1p-24F;
    score -= style.novelty * static_cast<float>(fired_[t]);
    if (style.heading > 0) score += style.heading * gain(t);
    budget_.tick(3 + cursor_.take_work());
    if (score > best_score) {
      best = t;
      best_score = score;
    }
  }
  return best;
}

void Walker::wander(std::size_t length, Index goal) {
  restart();
  const Style style = draw_style();
  while (word_.size() < length && !cursor_.enabled().empty() && cursor_.distances.to(goal) > 0 &&
         step(choose(style, goal))) {
  }
}

void Walker::follow(std::vector<std::int64_t> counts) {
  restart();
  std::vector<Index> left;
  for (Index t = 0; t < counts.size(); ++t) {
    if (counts[t] > 0) left.push_back(t);
  }
  const bool in_bursts = random_.one_in(2);
  for (;;) {
    const std::vector<Index>& options = left.size() < cursor_.enabled().size() ? left : cursor_.enabled();
    const auto is_due = [&](Index t) { return counts[t] > 0 && cursor_.is_enabled(t); };
    Index chosen = in_bursts && !word_.empty() && is_due(word_.back()) ? word_.back() : kNone;
    if (chosen == kNone) {
      double sum = 0;
      for (const Index t : options) {
        if (is_due(t) && random_.unit() * (sum += static_cast<double>(counts[t])) <= static_cast<double>(counts[t]))
          chosen = t;
      }
      budget_.tick(options.size());
    }
    if (chosen == kNone || !step(chosen)) return;
    --counts[chosen];
  }
}

std::size_t Walker::length_of_walk(std::uint64_t number) {
  constexpr std::size_t kShortest = 64;
  constexpr int kMostDoublings = 14;
  return kShortest << std::min(kMostDoublings, std::countr_zero(number));
}

namespace {

// A monitor looks out for all the open goals, and the walks head for one of them at a time. It returns once many are
// settled, since those slow each step down.
void walk_for_several(const Job& job, const FastNet& net, Cursor cursor, const std::vector<Index>& open,
                      std::uint64_t& walks, Budget& budget) {
  constexpr std::size_t kWorkPerSetUp = 4;
  constexpr std::size_t kSettledPart = 5;
  std::vector<Formula> goals;
  for (const Index goal : open) goals.push_back(job.goals[goal]);
  cursor.monitor = Monitor(goals, net.initial, budget);
  const auto report = [&](Index i, const Walker& by) {
    if (job.is_open(open[i])) job.reach(open[i], by.witness());
  };
  Walker walker(net, std::move(cursor), report, hash_step(job.seed, walks), budget);
  const auto is_settled = [&](Index goal) { return !job.is_open(goal); };
  for (Index turn = hash_step(walks, 1) % open.size();
       kSettledPart * static_cast<std::size_t>(std::ranges::count_if(open, is_settled)) < open.size(); ++turn) {
    const std::uint64_t start = budget.work();
    const Index heading = open[turn % open.size()];
    if (is_settled(heading)) continue;
    budget.tick(open.size() + net.places());
    std::optional<Distances> distances = Distances::of({job.goals[heading]}, net.initial, budget);
    if (distances) walker.head_for(std::move(*distances));
    const std::uint64_t end = budget.work() + kWorkPerSetUp * (budget.work() - start);
    while (distances && budget.work() <= end && job.is_open(heading)) walker.wander(Walker::length_of_walk(walks++), 0);
  }
}

}  // namespace

void walk(const Job& job, Budget& budget) {
  if (!fits_words(job, budget)) return run_within_words(walk, job, budget);
  const std::optional<FastNet> net = FastNet::of(job.system, budget);
  std::vector<Index> open(job.goals.size());
  std::iota(open.begin(), open.end(), 0);
  std::uint64_t walks = 1;
  while (std::erase_if(open, [&](Index goal) { return !job.is_open(goal); }), net && !open.empty()) {
    std::optional<Cursor> cursor =
        Cursor::start(*net, open.size() == 1 ? std::vector{job.goals[open[0]]} : std::vector<Formula>(), budget);
    if (!cursor) return;
    if (open.size() > 1) {
      walk_for_several(job, *net, std::move(*cursor), open, walks, budget);
      continue;
    }
    const auto report = [&](Index /*goal*/, const Walker& by) { job.reach(open[0], by.witness()); };
    Walker walker(*net, std::move(*cursor), report, hash_step(job.seed, walks), budget);
    while (job.is_open(open[0])) walker.wander(Walker::length_of_walk(walks++), 0);
  }
}

}  // namespace vasco::engines
