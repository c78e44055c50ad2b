// Pumpable configurations (section 6.2.4), and the step for an unpumpable one (section 8.2.1).
#pragma once

#include <optional>
#include <vector>

#include "cover/karp_miller.hpp"
#include "klmst/unfolding.hpp"

namespace vasco::klmst {

/// A marked witness graph of a sequence, read from its entry or backwards from its exit.
class Pumping {
 public:
  Pumping(const Machine& machine, const Graph& graph, const MarkedWitnessGraph& part, Direction direction);

  /// The counters with a value at the port and ω inside. A pump raises all of them.
  [[nodiscard]] const std::vector<Index>& counters() const { return counters_; }

  struct Verdict {
    /// False if the search was too large.
    bool decided = false;
    /// The paper's σ₊ or σ₋, as edges in the order of firing, if the port is pumpable.
    std::optional<Steps> cycle;
  };
  Verdict find_pump(std::size_t most_nodes, Budget& budget) const;

  /// The witness graph unfolded along its Karp–Miller graph over some of `counters()`. Every component then fixes
  /// at least one of them. Nothing if that is too large, or if those counters can be pumped together.
  std::optional<Unfolding> unfold(const std::vector<Index>& tracked, std::size_t most_nodes, Budget& budget) const;

 private:
  [[nodiscard]] cover::Vass project(const std::vector<Index>& tracked) const;
  [[nodiscard]] OmegaVector values(const std::vector<Index>& tracked) const;
  [[nodiscard]] bool is_long_descent(const cover::Vass& vass, const OmegaVector& start, std::size_t most_nodes) const;
  [[nodiscard]] Index state_of(Index node) const;
  [[nodiscard]] Steps way_home(const cover::Vass& vass, Index state) const;

  const Machine& machine_;
  const Graph& graph_;
  const MarkedWitnessGraph& part_;
  Direction direction_;
  Box port_;
  Index door_;
  std::vector<Index> counters_;
};

}  // namespace vasco::klmst
