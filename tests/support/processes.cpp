#include "support/processes.hpp"

namespace vasco::testing {

Net random_processes(Random& random) {
  struct Machine {
    std::vector<Index> states;
    // It is marked except in the first state, or it is kNone.
    Index flag = kNone;
  };
  Net net;
  const auto add_place = [&](int tokens) { return net.add_place("p" + std::to_string(net.places.size()), tokens); };
  std::vector<Machine> machines(static_cast<std::size_t>(random.between(1, 4)));
  for (Machine& machine : machines) {
    const bool is_crowded = random.one_in(3);
    machine.states.push_back(add_place(is_crowded ? random.between(2, 3) : 1));
    for (int i = random.between(1, 3); i > 0; --i) machine.states.push_back(add_place(is_crowded && random.one_in(5)));
    if (random.one_in(3)) machine.flag = add_place(0);
  }
  for (int t = random.between(2, 5) * static_cast<int>(machines.size()); t > 0; --t) {
    Terms pre;
    Terms post;
    const std::size_t mover = random.below(machines.size());
    for (std::size_t i = 0; i < machines.size(); ++i) {
      if (i != mover && !random.one_in(5)) continue;
      const Machine& machine = machines[i];
      const Index from = random.below(machine.states.size());
      const Index to = random.below(machine.states.size());
      pre.push_back({machine.states[from], 1});
      post.push_back({machine.states[to], 1});
      if (machine.flag != kNone && (from == 0) != (to == 0)) (from == 0 ? post : pre).push_back({machine.flag, 1});
    }
    net.add_transition("t" + std::to_string(t), pre, post);
  }
  return net;
}

Net random_bounded_net(std::uint64_t seed) {
  Random random(seed);
  if (seed % 3 != 0) return random_processes(random);
  Shape shape = shape_for(seed / 3);
  shape.bounded = true;
  shape.open_source = false;
  return random_net(shape, random);
}

}  // namespace vasco::testing
