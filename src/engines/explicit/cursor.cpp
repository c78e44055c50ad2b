#include "engines/explicit/cursor.hpp"

#include <algorithm>

namespace vasco::engines {

std::optional<Cursor> Cursor::start(const FastNet& net, const std::vector<Formula>& goals, Budget& budget) {
  std::optional<Distances> distances = Distances::of(goals, net.initial, budget);
  return distances ? std::optional(Cursor(net, std::move(*distances), budget)) : std::nullopt;
}

Cursor::Cursor(const FastNet& net, Distances from, Budget& budget)
    : distances(std::move(from)),
      net_(&net),
      marking_(net.initial),
      most_needed_(net.places()),
      first_waiting_(net.places(), kNone),
      links_(net.actions) {
  for (Index t = 0; t < net.actions; ++t) {
    for (const auto& [place, needed] : net.pre[t]) most_needed_[place] = std::max(most_needed_[place], needed);
    file(t);
    budget.tick(10);
  }
}

void Cursor::wait_at(const FastArc& need, Index action) {
  links_[action] = {need.weight, std::exchange(first_waiting_[need.index], action)};
}

// For an action that is in no list.
void Cursor::file(Index action) {
  for (const FastArc& need : net_->pre[action]) {
    if (marking_[need.index] < need.weight) return wait_at(need, action);
  }
  links_[action] = {0, count(enabled_)};
  enabled_.push_back(action);
}

void Cursor::wake(Index place) {
  distances.work += 2;
  for (Index t = std::exchange(first_waiting_[place], kNone); t != kNone; distances.work += 3) {
    const Link link = links_[t];
    link.needed > marking_[place] ? wait_at({place, link.needed}, t) : file(t);
    t = link.next;
  }
}

void Cursor::disable(const FastArc& need, Index action) {
  const Index position = links_[enabled_.back()].next = links_[action].next;
  enabled_[position] = enabled_.back();
  enabled_.pop_back();
  wait_at(need, action);
}

// Goes through the place's readers or through the enabled actions, whichever is quicker.
void Cursor::block(Index place) {
  constexpr std::size_t kCostOfLookUp = 4;
  const std::span<const FastArc> readers = net_->readers[place];
  const Tokens tokens = marking_[place];
  distances.work += 2 + std::min(readers.size(), kCostOfLookUp * enabled_.size()) / 2;
  if (readers.size() <= kCostOfLookUp * enabled_.size()) {
    for (const auto& [t, needed] : readers) {
      if (needed > tokens && is_enabled(t)) disable({place, needed}, t);
    }
    return;
  }
  for (std::size_t i = enabled_.size(); i-- > 0;) {
    const std::span<const FastArc> pre = net_->pre[enabled_[i]];
    const auto need = std::ranges::find(pre, place, &FastArc::index);
    if (need != pre.end() && need->weight > tokens) disable(*need, enabled_[i]);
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
