// The certificate checker. It shares only the readers and the model with the solver.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "vasco/budget.hpp"
#include "vasco/net.hpp"

namespace vasco {

struct CheckedClaim {
  enum class Status : std::uint8_t {
    proved,
    /// The certificate says that the query was left open.
    unclaimed,
    rejected
  };
  std::string id;
  Status status = Status::rejected;
  /// The verdict that the certificate claims.
  std::string verdict;
  /// For a rejection, the step that fails.
  std::string reason;
};

struct CheckReport {
  /// One for each query of the problem, and for each claim about any other.
  std::vector<CheckedClaim> claims;

  /// Whether every claimed verdict is proved, and there is at least one.
  [[nodiscard]] bool accepted() const;
};

/// Throws InputError if the text is no certificate, or one of a newer version. `name` stands in that message.
CheckReport check(const Problem& problem, std::string_view certificate, const Limits& limits = {},
                  const std::string& name = "<certificate>");

/// The obligations of the certificate's invariants in SMT-LIB 2. Each `check-sat` must answer `unsat`.
/// Throws InputError if it has no invariant.
std::string smt2_obligations(const Problem& problem, std::string_view certificate, const Limits& limits = {});

}  // namespace vasco
