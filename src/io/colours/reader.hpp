// Symmetric nets in PNML (ISO/IEC 15909-2), as the Model Checking Contest, GreatSPN and TAPAAL write them.
// Inside a node, an element that is not known to be harmless is refused by name, as is any other high-level net.
#pragma once

#include <memory>

#include "io/source.hpp"
#include "vasco/net.hpp"

namespace vasco::colours {
struct ColouredNet;
}

namespace vasco::io {

std::shared_ptr<const colours::ColouredNet> read_coloured_net(const Source& source, Budget& budget);
/// The net comes unfolded if that is small, and otherwise folded.
Problem read_symmetric_net(const Source& source, Budget& budget);

}  // namespace vasco::io
