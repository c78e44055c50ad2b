// Time, priorities and guards: what a file can have beyond its arcs that only forbids runs.
// A reader notes each one that it meets, and builds the plain net beneath. That net has every run of the real one, so
// what it cannot reach, the real one cannot. Nobody gets it without asking: `settle` refuses what was not waived.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vasco/io.hpp"

namespace vasco::io {

class Restrictions {
 public:
  /// `what` completes "… is not supported", as in "a time interval".
  void time(std::size_t line, const std::string& what) { note(Kind::time, line, what + " is not supported"); }
  void priorities(std::size_t line, const std::string& why = {});
  /// A guard that is empty or `true` forbids nothing.
  void guard(std::size_t line, std::string_view text);
  /// Tells how the next transition competes with others. Priorities count among the timed and among the immediate ones.
  void rank(std::size_t line, bool is_timed, std::string_view priority);
  /// Tells a rate or a firing weight. Any but zero lets the transition fire.
  void chance(std::size_t line, std::string_view value);

  /// Fails at the first restriction that the options do not ignore, and otherwise fills `problem.ignored`.
  /// If all that there is to it is that immediate transitions go first, it builds that into the net instead.
  void settle(const std::string& file, const ReadOptions& options, Problem& problem, Budget& budget);

 private:
  enum class Kind : std::uint8_t { time, priorities, guards };
  struct Found {
    std::size_t line = 0;
    std::string cause;
  };

  void note(Kind kind, std::size_t line, std::string cause);

  std::array<std::optional<Found>, 3> found_;           // the first of each kind
  std::vector<bool> is_timed_;                          // by transition
  std::array<std::optional<std::string>, 2> priority_;  // of the immediate and of the timed ones
  std::optional<std::size_t> first_mixed_line_;
};

}  // namespace vasco::io
