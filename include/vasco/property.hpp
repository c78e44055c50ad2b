// The properties of a net that need no target, by name. docs/properties.md defines them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "vasco/net.hpp"

namespace vasco {

enum class Property : std::uint8_t {
  bounded,
  safe,
  deadlock_free,
  quasi_live,
  live,
  reversible,
  terminating,
  stable_place,
  sound,
  /// One of the problem's `home_spaces`: from every reachable marking, that set can be reached.
  home_space
};

/// As `--property` spells it: `deadlock-free`.
std::string to_string(Property property);
/// Throws InputError, which lists the names, if it is none of them.
Property parse_property(std::string_view name);

/// The problem's final marking, or that of its one home space, or one token on the only place that nothing takes from.
std::optional<Marking> final_marking(const Problem& problem);

}  // namespace vasco
