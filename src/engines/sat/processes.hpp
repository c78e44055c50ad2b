// Sets of places that never hold more than one token together, such as the states of one process.
#pragma once

#include "model/system.hpp"

namespace vasco::engines::sat {

struct Process {
  std::vector<Index> places;
  /// No action takes the token away, so there is always one.
  bool keeps_its_token = false;
};

/// Each starts with one token, and no action adds one. They cover every place that is in any such set, where no action
/// moves several tokens within it.
std::vector<Process> processes_of(const System& system, Budget& budget);

}  // namespace vasco::engines::sat
