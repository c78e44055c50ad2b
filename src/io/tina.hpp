// What Tina's `.net` and `.ndr` formats share: names, numbers, and the weights that tell an arc's kind.
#pragma once

#include <string>

#include "io/net_builder.hpp"
#include "io/restrictions.hpp"
#include "io/scanner.hpp"

namespace vasco::io {

/// Bare, or in braces.
std::string read_tina_name(Scanner& in);
/// A number, which `K`, `M`, `G`, `T`, `P` or `E` multiplies by a power of 1000.
Integer read_tina_amount(Scanner& in);
/// Reads `n`, or for an input also `?n`, `?-n`, `!n` or `!-n`, and adds the arc.
void read_tina_weight(Scanner& in, SpecialArc arc, bool is_input, NetBuilder& builder, Restrictions& restrictions);

}  // namespace vasco::io
