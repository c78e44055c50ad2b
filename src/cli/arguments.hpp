// The command line: one table of commands and one of options, which also give the help, the manual and the completions.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "vasco/integer.hpp"

namespace vasco::cli {

class Session;

struct Command {
  std::string_view name;
  std::string_view operands;
  std::string_view help;
  std::size_t most_operands;
  int (*run)(Session&);
};

struct Option {
  const char* name;
  /// Empty for a switch.
  std::string_view value;
  /// The commands that take it, each between spaces.
  std::string_view commands;
  std::string_view help;

  [[nodiscard]] bool belongs_to(std::string_view command) const;
};

std::span<const Command> commands();
std::span<const Option> options();

/// Every accessor throws InputError on a bad value.
class Arguments {
 public:
  Arguments(int count, char** words);

  [[nodiscard]] bool has(const std::string& option) const { return values_.contains(option); }
  [[nodiscard]] std::vector<std::string> all(const std::string& option) const;
  /// The last value, or the fallback.
  [[nodiscard]] std::string text(const std::string& option, const std::string& fallback = {}) const;
  [[nodiscard]] std::string required(const std::string& option) const;
  [[nodiscard]] std::optional<Integer> natural(const std::string& option) const;
  [[nodiscard]] std::optional<std::uint64_t> between(const std::string& option, std::uint64_t low,
                                                     std::uint64_t high) const;
  [[nodiscard]] std::optional<double> seconds(const std::string& option) const;
  /// Zero if the option is absent.
  [[nodiscard]] std::size_t bytes(const std::string& option) const;

  const Command* command = nullptr;
  std::vector<std::string> operands;

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

std::string help(const Command* command);
std::string manual_page();
std::string completions(const std::string& shell);

}  // namespace vasco::cli
