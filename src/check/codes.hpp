// Sparse vectors as short strings, so that the rules which list markings can keep millions of them.
// Equal vectors have equal codes, and different ones have different codes.
#pragma once

#include <string>
#include <string_view>

#include "vasco/formula.hpp"

namespace vasco::checker {

/// The terms must be normal.
std::string encoded(const Terms& terms);
Terms decoded(std::string_view code);

}  // namespace vasco::checker
