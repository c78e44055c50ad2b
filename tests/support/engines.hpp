// Runs one engine on one thread, and turns its proof into a certificate.
#pragma once

#include "engines/engine.hpp"
#include "reduce/reduction.hpp"
#include "support/nets.hpp"

namespace vasco::testing {

struct Decision {
  std::optional<Witness> witness;
  std::optional<engines::Reason> reason;

  [[nodiscard]] std::optional<bool> reaches() const {
    return witness || reason ? std::optional(witness.has_value()) : std::nullopt;
  }
};

/// Undecided if the engine gives up or uses up the work.
Decision decide(engines::Engine engine, const Problem& problem, const std::vector<reduce::Rule>& rules, bool with_proof,
                std::uint64_t work);
/// A certificate that claims the query `target` to be unreachable.
std::string certificate_of(Json proof);

}  // namespace vasco::testing
