// A net in machine words and flat arrays, for the engines that visit markings one by one.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::engines {

using Tokens = std::int32_t;
/// Weights and markings stay below this, so one more firing cannot overflow. An engine that gets there stops.
inline constexpr Tokens kTokenLimit = Tokens{1} << 30;

struct FastArc {
  Index index = 0;
  Tokens weight = 0;
};

/// Lists stored end to end.
template <class Item>
class FlatLists {
 public:
  FlatLists() = default;
  /// `generate` calls its argument with (list, item) pairs. It is run twice.
  template <class Generate>
  FlatLists(std::size_t lists, const Generate& generate) : starts_(lists + 2) {
    generate([&](std::size_t list, const Item& /*item*/) { ++starts_[list + 2]; });
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    items_.resize(starts_.back());
    generate([&](std::size_t list, const Item& item) { items_[starts_[list + 1]++] = item; });
  }
  std::span<const Item> operator[](std::size_t list) const {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }

 private:
  std::vector<Index> starts_;
  std::vector<Item> items_;
};

/// The run of the word, in which action `actions.size() + i` adds a token to the source at `open[i]`.
Witness witness_of(const System& system, std::vector<Index> word);

/// Each place with a lower bound gets one more action, which adds a token to it.
class FastNet {
 public:
  /// Nothing if a number is too large.
  static std::optional<FastNet> of(const System& system, Budget& budget);

  [[nodiscard]] Index places() const { return count(initial); }
  [[nodiscard]] Witness witness(std::vector<Index> word) const { return witness_of(*system_, std::move(word)); }

  Index actions = 0;
  std::vector<Tokens> initial;
  FlatLists<FastArc> pre;      // by action
  FlatLists<FastArc> effect;   // by action
  FlatLists<FastArc> readers;  // by place: the actions that need it, and how much
  FlatLists<Index> raisers;    // by place
  FlatLists<Index> lowerers;   // by place

 private:
  FastNet(const System& system, Budget& budget);
  const System* system_;
};

}  // namespace vasco::engines
