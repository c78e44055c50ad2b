// Unfolds a coloured net into a plain one, with only the colours and bindings that can occur.
//
// A colour can occur in a place if it starts there, or if a binding that can occur gives it; a binding can occur if its
// guard holds and all colours that it takes can occur (after Bilgram et al., 2021). By induction over a run, nothing
// else is ever marked or fired. Places are then listed by coloured place and colour, and transitions by coloured
// transition and binding, so the numbers that certificates use do not depend on the order of the search.
#pragma once

#include <cstdint>
#include <memory>

#include "model/colours/coloured_net.hpp"

namespace vasco::io {

struct UnfoldingLimits {
  std::size_t bindings = 0;
  /// The initial colours count too.
  std::size_t arcs = 0;
  /// Of the search for bindings, in the units of Budget.
  std::uint64_t work = 0;
};

/// A net within these is unfolded when it is read.
inline constexpr UnfoldingLimits kSmallUnfolding{.bindings = 256, .arcs = 4'096, .work = 1'000'000};
inline constexpr UnfoldingLimits kLargestUnfolding{.bindings = 3'000'000, .arcs = 30'000'000, .work = 1'000'000'000};

/// Throws colours::TooLarge past the limits. The net is plain but for the coloured net's inhibitor arcs.
Net unfold(const std::shared_ptr<const colours::ColouredNet>& coloured, const UnfoldingLimits& limits, Budget& budget);
/// The net that keeps its colours.
Net folded(const std::shared_ptr<const colours::ColouredNet>& coloured);

/// The unfolding of a folded net, within the largest limits. It is made once, and then kept with the net.
std::shared_ptr<const Net> unfolding_of(const Net& folded_net, Budget& budget);

}  // namespace vasco::io
