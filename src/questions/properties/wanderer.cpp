#include "questions/properties/wanderer.hpp"

#include <algorithm>
#include <bit>

namespace vasco::properties {
namespace {

// A walk is cut off here, so that its counts stay far inside a word and its run fits in memory.
constexpr std::size_t kLongestWalk = std::size_t{1} << 24U;
// The most actions that a step compares, as a power of two, and the same for the tokens added to an open place.
constexpr Index kMostRivalBits = 6;
constexpr Index kMostSourceBits = 8;
// The styles that follow a habit break it once in so many steps.
constexpr std::size_t kHabitOdds = 16;

}  // namespace

std::size_t luby(std::size_t round) {
  std::size_t number = round + 1;
  while (!std::has_single_bit(number + 1)) number -= std::bit_floor(number) - 1;
  return std::min((number + 1) / 2, kLongestWalk >> 12U);
}

std::unique_ptr<Wanderer> Wanderer::on(std::shared_ptr<const System> system, std::uint64_t seed, Budget& budget) {
  std::optional<engines::FastNet> net = engines::FastNet::of(*system, budget);
  return net ? std::make_unique<Wanderer>(std::move(system), std::move(*net), seed, budget) : nullptr;
}

Wanderer::Wanderer(std::shared_ptr<const System> system, engines::FastNet net, std::uint64_t seed, Budget& budget)
    : random(seed),
      system_(std::move(system)),
      net_(std::move(net)),
      budget_(budget),
      gain_(system_->actions.size()),
      position_(gain_.size()),
      fired_(gain_.size()),
      tokens_(system_->places()),
      most_needed_(system_->places()) {
  for (Index t = 0; t < gain_.size(); ++t) {
    for (const engines::FastArc& arc : net_.effect[t]) gain_[t] += arc.weight;
    for (const engines::FastArc& arc : net_.pre[t])
      most_needed_[arc.index] = std::max<std::int64_t>(most_needed_[arc.index], arc.weight);
    budget.tick(10);
    missing_.push_back(count(net_.pre[t]));
    position_[t] = count(enabled_);
    if (missing_[t] == 0) enabled_.push_back(t);
  }
}

void Wanderer::set(Index place, std::int64_t tokens) {
  const std::int64_t old = std::exchange(tokens_[place], tokens);
  if (old == tokens || std::min(old, tokens) >= most_needed_[place]) return;
  budget_.tick(net_.readers[place].size());
  for (const auto& [t, needed] : net_.readers[place]) {
    if ((old >= needed) == (tokens >= needed)) continue;
    if (tokens < needed && missing_[t]++ == 0) {
      position_[enabled_.back()] = position_[t];
      enabled_[position_[t]] = enabled_.back();
      enabled_.pop_back();
    } else if (tokens >= needed && --missing_[t] == 0) {
      position_[t] = count(enabled_);
      enabled_.push_back(t);
      woken_.push_back(t);
    }
  }
}

void Wanderer::restart() {
  Marking source = system_->initial;
  for (const Index p : system_->open) source[p] += random.below(std::size_t{1} << random.below(kMostSourceBits));
  if (!restart_at(source)) restart_at(system_->initial);
}

bool Wanderer::restart_at(const Marking& marking) {
  budget_.tick(20 + 4 * marking.size());
  if (std::ranges::any_of(marking, [](const Integer& tokens) { return tokens >= engines::kTokenLimit; })) return false;
  for (Index p = 0; p < marking.size(); ++p) set(p, marking[p].small());
  start_ = marking;
  word_.clear();
  woken_ = enabled_;
  style_ = static_cast<Style>(random.below(static_cast<std::size_t>(Style::kCount)));
  rivals_ = std::size_t{2} << random.below(kMostRivalBits);
  taste_ = random.next();
  return true;
}

std::int64_t Wanderer::cost_of(Index action) const {
  switch (style_) {
    case Style::partial: return static_cast<std::int64_t>(hash_step(taste_, action) >> 1U);
    case Style::draining: return gain_[action];
    case Style::filling: return -gain_[action];
    default: return fired_[action];
  }
}

Index Wanderer::choose() {
  if (enabled_.empty()) return kNone;
  const auto any = [&] { return enabled_[random.below(enabled_.size())]; };
  if (style_ == Style::uniform) return any();
  if (style_ == Style::repeating)
    return !word_.empty() && is_enabled(word_.back()) && !random.one_in(rivals_ * rivals_ * kHabitOdds) ? word_.back()
                                                                                                        : any();
  if (style_ == Style::newest && !woken_.empty() && !random.one_in(kHabitOdds)) {
    if (const Index t = woken_[random.below(woken_.size())]; is_enabled(t)) return t;
  }
  Index best = any();
  const std::size_t rivals = std::min(rivals_, 2 * enabled_.size());
  budget_.tick(2 * rivals);
  for (std::size_t i = 1; i < rivals; ++i) {
    if (const Index t = any(); cost_of(t) < cost_of(best)) best = t;
  }
  return best;
}

void Wanderer::fire(Index action) {
  budget_.tick(10 + 2 * net_.effect[action].size());
  woken_.clear();
  for (const auto& [place, change] : net_.effect[action]) set(place, tokens_[place] + change);
  word_.push_back(action);
  ++fired_[action];
}

bool Wanderer::stroll(std::size_t steps) {
  for (std::size_t step = 0; step < steps && word_.size() < kLongestWalk && !enabled_.empty(); ++step) fire(choose());
  return !enabled_.empty();
}

}  // namespace vasco::properties
