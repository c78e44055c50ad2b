// Preruns and their order (sections 2 and 5.1), as one instance of the algebra of well quasi orders.
// Vectors list a net's counters: all its places but the control states, which the actions determine.
#pragma once

#include <string>
#include <vector>

#include "vasco/net.hpp"
#include "vasco/wqo/basic.hpp"
#include "vasco/wqo/cartesian.hpp"
#include "vasco/wqo/words.hpp"

namespace vasco {

using Configurations = wqo::Vectors<wqo::Naturals>;
/// Triples (counters before, action, counters after).
using Triples = wqo::Cartesian<Configurations, wqo::FiniteSet, Configurations>;
/// Triples (source, word, target) under the embedding ⊴, which is `leq`.
using Preruns = wqo::Cartesian<Configurations, wqo::Words<Triples>, Configurations>;
using Prerun = Preruns::Element;
using PrerunIdeal = Preruns::Ideal;

Preruns preruns_of(const Net& net);
/// The places that vectors list.
std::vector<Index> counters_of(const Net& net);

/// The witness, step by step. Throws InputError if it is no run, and LimitReached if it is too long for the limits.
Prerun to_prerun(const Net& net, const Witness& witness, const Limits& limits = {});
/// Whether the prerun is connected: each triple is a firing, and starts where the last one ended.
bool is_run(const Net& net, const Prerun& prerun);
/// Proposition 5.1: a run in which `first` and `second` both embed. Throws InputError unless all three are runs between
/// the same control states, and `base` embeds in the other two.
Prerun amalgamate(const Net& net, const Prerun& base, const Prerun& first, const Prerun& second);
/// The transformer relation with that capacity: whether a run leads from `from + capacity` to `to + capacity`.
/// These three list all places. Throws LimitReached at a limit.
bool transforms(const Net& net, const Marking& capacity, const Marking& from, const Marking& to,
                const Limits& limits = {});

/// In the paper's notation, as in `↓(0, 2) × ((0, 2) a (1, 3))? · {(ω, ω) b (ω, ω)}* × ↓(1, 0)`.
std::string to_string(const Net& net, const PrerunIdeal& ideal);

}  // namespace vasco
