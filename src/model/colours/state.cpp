#include "model/colours/state.hpp"

#include <algorithm>
#include <utility>

namespace vasco::colours {

void Tokens::set_position(Colour colour, Index at) {
  constexpr Colour kAlwaysDense = 2048;
  constexpr Colour kCellsPerEntry = 16;
  if (dense_.empty() && colours_ <= kAlwaysDense + kCellsPerEntry * held_.size()) {
    dense_.assign(colours_, kNone);
    for (const auto& [known, position] : std::exchange(sparse_, {})) dense_[known] = position;
  }
  if (!dense_.empty()) {
    dense_[colour] = at;
  } else if (at == kNone) {
    sparse_.erase(colour);
  } else {
    sparse_[colour] = at;
  }
}

void Tokens::add(Colour colour, const Integer& change) {
  if (change.is_zero()) return;
  total_ += change;
  const Index at = position(colour);
  if (at == kNone) {
    set_position(colour, count(held_));
    held_.push_back({colour, change});
  } else if ((held_[at].count += change).is_zero()) {
    std::swap(held_[at], held_.back());
    set_position(held_[at].colour, at);
    set_position(colour, kNone);
    held_.pop_back();
  }
}

State empty_state(const ColouredNet& net) {
  State state;
  for (const ColouredPlace& place : net.places) state.emplace_back(place.colours);
  return state;
}

State initial_state(const ColouredNet& net, Budget& budget) {
  State state = empty_state(net);
  for (Index p = 0; p < net.places.size(); ++p) {
    for (const auto& [colour, tokens] : net.places[p].initial) {
      budget.tick(3);
      state[p].add(colour, tokens);
    }
  }
  return state;
}

bool arcs_allow(const ColouredTransition& transition, Evaluator& evaluator, const State& state, Bag& scratch) {
  // Whether the place covers each token of the arc, or none.
  const auto each = [&](const ColouredArc& arc, bool is_covered) {
    evaluator.evaluate(arc.tokens, scratch);
    return std::ranges::all_of(scratch, [&](const Token& token) {
      return (state[arc.place].count_of(token.colour) >= token.count) == is_covered;
    });
  };
  return std::ranges::all_of(transition.total_inhibitors,
                             [&](const Term& arc) { return state[arc.index].total() < arc.value; }) &&
         std::ranges::all_of(transition.inputs, [&](const ColouredArc& arc) { return each(arc, true); }) &&
         std::ranges::all_of(transition.inhibitors, [&](const ColouredArc& arc) { return each(arc, false); });
}

}  // namespace vasco::colours
