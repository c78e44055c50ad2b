// Plants a bug in one method: it is shown a system in which one action does nothing. It then works honestly, so its
// false refutations come with plausible proofs.
#pragma once

#include <string>

#include "vasco/formula.hpp"

namespace vasco::testing {

/// The fault stays for as long as this object. The variable VASCO_PLANT, as in `klmst:2`, plants one for a process.
class PlantedFault {
 public:
  /// The action counts modulo the number of actions. The method `all` stands for each.
  PlantedFault(const std::string& method, Index action);
  PlantedFault(const PlantedFault&) = delete;
  PlantedFault& operator=(const PlantedFault&) = delete;
  ~PlantedFault();
};

}  // namespace vasco::testing
