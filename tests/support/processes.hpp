// Seeded random bounded nets with the structure that decision diagrams and counting look for.
#pragma once

#include "support/nets.hpp"

namespace vasco::testing {

/// State machines that move alone, move together, and read each other, with flags that follow their states. Some hold
/// several tokens.
Net random_processes(Random& random);
/// That, or a random net in which no action adds tokens, as the seed grows.
Net random_bounded_net(std::uint64_t seed);

}  // namespace vasco::testing
