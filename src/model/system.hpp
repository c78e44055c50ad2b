// A net without its names: what engines, reductions and the checker work on.
#pragma once

#include <optional>
#include <vector>

#include "model/terms.hpp"
#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco {

/// A transition, or a whole word of them: the least marking that fires it, and its effect.
struct Action {
  Terms pre;
  Terms effect;

  [[nodiscard]] Terms post() const { return combined(pre, effect); }
  [[nodiscard]] Action then(const Action& next) const;
  [[nodiscard]] Action repeated(const Integer& times) const;
  [[nodiscard]] Action reversed() const { return {post(), scaled(effect, -1)}; }
  /// The least marking from which this action fires and ends at or above `least`.
  [[nodiscard]] Terms before(const Terms& least) const { return maximum(pre, combined(least, effect, -1)); }
  friend bool operator==(const Action&, const Action&) = default;
};

struct System {
  Marking initial;
  /// The places that may start above `initial`, in order.
  std::vector<Index> open;
  /// The places that are control states, in order.
  std::vector<Index> states;
  std::vector<Action> actions;

  System() = default;
  /// Throws InputError unless the net is plain. Each action is reported to the budget, if there is one.
  explicit System(const Net& net, Budget* budget = nullptr);

  [[nodiscard]] Index places() const { return count(initial); }
  [[nodiscard]] bool is_source(const Marking& marking) const;
  /// For each place, its column of the incidence matrix: the actions that change it.
  [[nodiscard]] std::vector<Terms> changes() const;
  /// The rows of the state equation. Index `actions.size() + i` counts the tokens that `open[i]` starts with above its
  /// least.
  [[nodiscard]] std::vector<Terms> changes_with_sources() const;
  /// The number of arcs and nodes.
  [[nodiscard]] std::size_t size() const;
};

/// Throws InputError unless the net is sound and the goal speaks of its places.
void validate(const Net& net, const Formula& goal);

/// Whether the steps name only that many actions, and repeat nothing a negative number of times.
bool is_well_formed(const Steps& steps, std::size_t actions);
/// The word as one action.
Action summary(const std::vector<Action>& actions, const Steps& steps);
std::optional<Marking> replay(const System& system, const Witness& witness);
/// Appends `body`, `times` times over, in its shortest form.
void append(Steps& steps, Steps body, const Integer& times = 1);
/// The word with its runs of one action, and of one short factor, turned into repeats.
Steps compressed(const std::vector<Index>& word);
Steps reversed(Steps steps);
/// The steps with each action t replaced by `image[t]`.
Steps renamed(Steps steps, const std::vector<Index>& image);

}  // namespace vasco
