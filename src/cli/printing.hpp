// Results as text for people.
#pragma once

#include "cli/session.hpp"

namespace vasco::cli {

inline constexpr int kRed = 31;
inline constexpr int kGreen = 32;
inline constexpr int kYellow = 33;
inline constexpr int kCyan = 36;

/// The text with each control character spelt out, so that it cannot start a line of its own.
std::string on_one_line(std::string_view text);
/// The contest's line. An empty `value` stands for a question that is left open.
std::string contest_line(std::string_view id, const std::string& value, std::string_view engine);
/// The table of `--stats`.
std::string describe(const std::vector<EngineStatistics>& statistics, double reading, double total);

/// Indented lines with the source, the run and its last marking.
std::string describe(const Net& net, const Witness& witness);
std::string describe(const Session& session, const Net& net, const Answer& answer);

}  // namespace vasco::cli
