// Looks for the steps of check/properties/shrinking.hpp, and turns runs of the shrunk net into runs of the net.
// The checker's own class takes each step, so all that can go wrong here is to miss one.
#pragma once

#include <functional>

#include "check/properties/shrinking.hpp"

namespace vasco::properties {

using checker::Core;
using checker::Subject;

/// Which steps may be taken. Each includes those before it.
enum class Depth : std::uint8_t { none, fusions, blocks, ends };

struct Shrunk {
  Core core;
  /// As the proof lists them.
  Json steps = Json::list();
  /// The deepest kind of step that was taken.
  Depth depth = Depth::none;
  /// By action, among all that there ever were: the earlier ones that it fires.
  Adjacency words;
  /// What `start` and `finish` took away.
  Steps before;
  Steps after;
  Marking source;

  [[nodiscard]] Steps lift(const Steps& steps_of_core, Budget& budget) const;
  [[nodiscard]] Witness lift(const Witness& run, Budget& budget) const;
  /// The core's actions on which these of the net depend.
  [[nodiscard]] std::vector<Index> heirs_of(const std::vector<Index>& actions, Budget& budget) const;
  /// A proof by that rule, with the steps.
  [[nodiscard]] Json proof(const char* rule) const;
};

Shrunk shrink(const Subject& subject, const std::optional<Marking>& final_marking, Depth depth, Budget& budget);

/// The nodes that can be reached from the roots, each after those that a depth-first search meets below it.
std::vector<Index> postorder(const Adjacency& next, const std::vector<Index>& roots, Budget& budget);
/// Offers `take` the places between each fork and the node that all its paths meet in, inner parts first.
void find_blocks(checker::Shrinking& net, const std::function<void(const std::vector<Index>&)>& take, Budget& budget);

}  // namespace vasco::properties
