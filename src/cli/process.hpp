// A child process whose output is collected.
#pragma once

#include <string>
#include <vector>

#include "vasco/budget.hpp"

namespace vasco::cli {

struct Finished {
  static constexpr int kNotFound = 127;
  /// Its exit status, or 128 plus the signal that ended it.
  int status = 0;
  std::string output;
  std::string errors;
};

/// Runs the program with that input. At a limit the child is killed, and so it is if this process dies.
Finished run_process(const std::vector<std::string>& command, const std::string& input, const Limits& limits);

}  // namespace vasco::cli
