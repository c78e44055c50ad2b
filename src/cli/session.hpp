// What the commands share: the limits, the problem, and the terminal.
#pragma once

#include <string>
#include <string_view>

#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "vasco/reach.hpp"

namespace vasco::cli {

class Session {
 public:
  Session(const Arguments& given, const std::atomic<bool>& interrupted);

  /// What is left of the whole call's limits.
  [[nodiscard]] Limits limits() const { return clock_.remaining(); }
  [[nodiscard]] double seconds() const { return clock_.seconds(); }
  [[nodiscard]] SolveOptions solve_options();
  /// Follows `--no-check`, and reports faults on standard error.
  [[nodiscard]] Checking checking();

  /// Reads the operands, and applies the options that choose the questions. `--target` gives sums if `as_sums` is set.
  Problem load(bool as_sums = false);
  /// Throws InputError, with advice, if there is no query, or if `one` is set and there are several.
  void require_queries(const Problem& problem, bool one) const;
  /// Throws InputError if the path is one of the inputs, or cannot be written.
  void require_writable(const std::string& path) const;

  /// The path that `--certificate` is to be written to, or an empty one. With one, the work outlives standard output.
  std::string plan_certificate();

  /// To standard output, at once.
  void print(std::string_view text);
  void warn(const std::string& text);
  /// To the file, or to standard output if the path is `-`.
  void save(const std::string& path, std::string_view text);
  /// In colour, if standard output is a terminal and NO_COLOR is not set.
  [[nodiscard]] std::string coloured(const std::string& text, int colour) const;
  /// One live line on a terminal, after the first second.
  void show_progress(const std::string& text);
  void clear_progress();
  /// Ends the process without freeing what the engines hold.
  [[noreturn]] void finish(int status);

  const Arguments& arguments;

 private:
  Budget clock_;
  bool colour_;
  bool live_;
  bool progress_shown_ = false;
  bool output_is_pipe_;
  bool outlives_output_ = false;
  /// The `errno` with which standard output failed.
  int output_error_ = 0;
};

}  // namespace vasco::cli
