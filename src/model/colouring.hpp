// How a net stands for a coloured one: each coloured node is a group of the net's own.
#pragma once

#include <string>
#include <vector>

#include "vasco/net.hpp"

namespace vasco {

struct Colouring {
  struct Group {
    std::string id;
    std::string name;
    /// A place for each colour, or a transition for each binding, that can occur. There may be none.
    std::vector<Index> members;
  };
  std::vector<Group> places;
  std::vector<Group> transitions;
  /// If not, the net is only the skeleton, whose runs need not be the coloured net's.
  bool is_unfolded = true;
};

}  // namespace vasco
