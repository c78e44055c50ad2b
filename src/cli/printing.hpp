// Results as text for people.
#pragma once

#include "cli/session.hpp"

namespace vasco::cli {

inline constexpr int kRed = 31;
inline constexpr int kGreen = 32;
inline constexpr int kYellow = 33;
inline constexpr int kCyan = 36;

/// Indented lines with the source, the run and its last marking.
std::string describe(const Net& net, const Witness& witness);
std::string describe(const Session& session, const Net& net, const Answer& answer);

}  // namespace vasco::cli
