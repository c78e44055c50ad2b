#include "engines/explicit/cursor.hpp"

#include <algorithm>

namespace vasco::engines {

std::optional<Cursor> Cursor::start(const FastNet& net, const std::vector<Formula>& goals) {
  std::optional<Distances> distances = Distances::of(goals, net.initial);
  return distances ? std::optional(Cursor(net, std::move(*distances))) : std::nullopt;
}

Cursor::Cursor(const FastNet& net, Distances from)
    : distances(std::move(from)),
      net_(&net),
      marking_(net.initial),
      most_needed_(net.places()),
      missing_(net.actions),
      position_(net.actions) {
  for (Index t = 0; t < net.actions; ++t) {
    for (const auto& [place, needed] : net.pre[t]) {
      missing_[t] += marking_[place] < needed ? 1 : 0;
      most_needed_[place] = std::max(most_needed_[place], needed);
    }
    position_[t] = count(enabled_);
    if (missing_[t] == 0) enabled_.push_back(t);
  }
}

void Cursor::update_enabled(Index place, Tokens old, Tokens tokens) {
  const std::span<const FastArc> readers = net_->readers[place];
  distances.work += readers.size() / 2 + 2;
  if (tokens > old) {
    for (const auto& [t, needed] : readers) {
      if (needed <= old || needed > tokens || --missing_[t] > 0) continue;
      position_[t] = count(enabled_);
      enabled_.push_back(t);
    }
    return;
  }
  for (const auto& [t, needed] : readers) {
    if (needed > old || needed <= tokens || missing_[t]++ > 0) continue;
    position_[enabled_.back()] = position_[t];
    enabled_[position_[t]] = enabled_.back();
    enabled_.pop_back();
  }
}

void Cursor::move_to(const std::vector<Tokens>& marking) {
  constexpr std::size_t kBlock = 16;
  for (std::size_t first = 0; first < marking.size(); first += kBlock) {
    const std::size_t last = std::min(marking.size(), first + kBlock);
    if (std::equal(marking.data() + first, marking.data() + last, marking_.data() + first)) continue;
    for (std::size_t p = first; p < last; ++p) {
      if (marking[p] != marking_[p]) set(static_cast<Index>(p), marking[p]);
    }
  }
  distances.work += marking.size() / 8;
}

}  // namespace vasco::engines
