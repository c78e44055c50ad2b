// Three proofs that a place of a net with inhibitor and reset arcs is bounded.
//
// Each has a fixed effort, so a file always gives the same net. The bounds that they find decide how many tokens
// complement places hold, which certificates rely on: a change may prove more places bounded, but no other bound.
#pragma once

#include <optional>
#include <vector>

#include "io/extensions.hpp"
#include "model/random.hpp"
#include "model/system.hpp"

namespace vasco::io {

class BoundProver {
 public:
  /// The net is plain. No place of `extensions` has both a capacity and a reset arc.
  BoundProver(const Net& net, const Extensions& extensions, Budget& budget);

  std::optional<Integer> bound(Index place);

 private:
  struct Visit;

  [[nodiscard]] std::optional<Integer> by_own_inhibitors(Index place) const;
  std::optional<Integer> by_weights(Index place, Random random);
  std::optional<Marking> explore();
  [[nodiscard]] Marking successor(Marking marking, Index transition) const;
  bool ends_a_pump(const Marking& marking, const Visit& visit);

  System system_;
  std::vector<Terms> changes_;
  /// By transition: the counts that places must stay below, and the places that it empties.
  std::vector<Terms> below_;
  std::vector<std::vector<Index>> resets_;
  Budget& budget_;
  bool explored_ = false;
  std::optional<Marking> highest_;
};

}  // namespace vasco::io
