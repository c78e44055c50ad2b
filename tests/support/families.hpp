// Small systems with nested loops and a number that may be huge. Each is known by construction to reach its target,
// unless `beyond` moves the target just out of reach. The seed shuffles the order of the actions.
#pragma once

#include "support/nets.hpp"

namespace vasco::testing::families {

/// n rounds, each of which adds at most n.
Problem product(const Integer& n, bool beyond, std::uint64_t seed);
/// n rounds, each of which may double. The target needs all of them to, or with `slack` only the first forty.
Problem doubling(const Integer& n, bool slack, bool beyond, std::uint64_t seed);
/// A lock for n readers or one writer, taken n times by each.
Problem lock(const Integer& n, bool beyond, std::uint64_t seed);
/// A ring of counters, each of which passes tokens on only while it has n.
Problem quorum(const Integer& n, bool beyond, std::uint64_t seed);
/// Pouring a one way and b the other, with too little to choose. They must be coprime and above 2.
Problem jugs(const Integer& a, const Integer& b, bool beyond, std::uint64_t seed);
/// Agents that climb a tower of that height in pairs, and convert all others from its top.
Problem tower(int height, bool beyond, std::uint64_t seed);
/// Agents that add up their values modulo m. The target has one agent left.
Problem remainder(int modulus, bool beyond, std::uint64_t seed);

}  // namespace vasco::testing::families
