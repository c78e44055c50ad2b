// What a property speaks of, and the sets of markings that its definition names.
// In a coloured net a place or a transition is a group of plain ones. In any other net each is a group of one.
// A place that only holds the room left in another belongs to no group, and counts for nothing.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "model/components.hpp"
#include "model/json.hpp"
#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

struct Subject {
  std::shared_ptr<const System> system;
  Adjacency places;
  Adjacency transitions;

  explicit Subject(const Net& net, Budget* budget = nullptr);

  /// The same net with `marking` as its only source.
  [[nodiscard]] Subject from(Marking marking) const;
  /// The sum of all places that count.
  [[nodiscard]] Terms all_tokens() const;
  /// The first group of transitions with no member that `fires`, or kNone.
  [[nodiscard]] Index first_idle(const std::vector<bool>& fires) const;
  /// By group of places: whether it is open, or an action that `fires` changes its count.
  [[nodiscard]] std::vector<bool> changed_by(const std::vector<bool>& fires) const;
};

/// The least marking of the problem's only home space, if that bounds single places and asks for some token.
std::optional<Marking> final_marking_in_formula(const Problem& problem);
/// The problem's one final marking, or that of its formula, or one token on the only place that nothing takes from.
/// Throws InputError, which says why, if there is none.
Marking final_marking_of(const Problem& problem);

std::shared_ptr<const System> started_at(System system, Marking marking);
Terms sum_of(const std::vector<Index>& places);
Formula above(const Terms& least);
/// The one marking.
Formula only(const Marking& marking);
/// The markings that have what `marking` has on the `counted` places, and more.
Formula larger_than(const Marking& marking, const Terms& counted);
Formula enables_any(const System& system, const std::vector<Index>& actions);
Formula enables_none(const System& system, Budget& budget);
/// The markings from which the action fires and ends in the goal.
Formula leading_into(const Action& action, const Formula& goal);

}  // namespace vasco::checker
