// The language of `--target`, which is also the state predicates of LoLA.
#pragma once

#include "io/scanner.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

/// Reads as much as forms one condition.
Formula read_condition(Scanner& in, const std::string& file, const Net& net, Budget& budget);
/// Reads a sum of places with positive weights.
Terms read_sum(Scanner& in, const std::string& file, const Net& net, Budget& budget);

}  // namespace vasco::io
