#include "vasco/prerun.hpp"

#include "klmst/decomposition.hpp"

namespace vasco {
namespace {

using Word = std::vector<Triples::Element>;

// Fires actions on the counters, and writes the triples down.
class Tape {
 public:
  Tape(const Net& net, const Marking& source)
      : system_(net), machine_(system_), marking_(system_.places()), source_(source) {
    for (std::size_t i = 0; i < source.size(); ++i) marking_[machine_.counters[i]] = source[i];
  }

  bool fire(Index action) {
    if (action >= machine_.actions.size() || !covers(marking_, machine_.actions[action].pre) ||
        (!word_.empty() && machine_.target_state[std::get<1>(word_.back())] != machine_.source_state[action])) {
      return false;
    }
    Marking before = counters();
    add_to(marking_, machine_.actions[action].effect);
    word_.emplace_back(std::move(before), action, counters());
    return true;
  }

  void fire(const Steps& steps, Budget& budget) {
    for (const Step& step : steps) {
      for (Integer round; round < step.repeat; round += 1) {
        budget.tick(50 + 5 * marking_.size());
        step.is_loop() ? fire(step.body, budget) : static_cast<void>(fire(step.transition));
      }
    }
  }

  Prerun finish() { return {source_, std::move(word_), counters()}; }

 private:
  [[nodiscard]] Marking counters() const {
    Marking values;
    for (const Index p : machine_.counters) values.push_back(marking_[p]);
    return values;
  }

  System system_;
  klmst::Machine machine_;
  Marking marking_;
  Marking source_;
  Word word_;
};

// The actions of `large` before, between and after the earliest triples in which `small` embeds.
std::vector<std::vector<Index>> gaps(const Triples& triples, const Word& small, const Word& large) {
  std::vector<std::vector<Index>> result(1);
  for (const Triples::Element& triple : large) {
    if (result.size() <= small.size() && triples.leq(small[result.size() - 1], triple)) {
      result.emplace_back();
    } else {
      result.back().push_back(std::get<1>(triple));
    }
  }
  return result;
}

}  // namespace

std::vector<Index> counters_of(const Net& net) {
  std::vector<Index> counters;
  for (Index p = 0; p < net.places.size(); ++p) {
    if (net.places[p].role != Place::Role::state) counters.push_back(p);
  }
  return counters;
}

Preruns preruns_of(const Net& net) {
  const Configurations configurations({}, counters_of(net).size());
  return Preruns(configurations, wqo::Words(Triples(configurations, {count(net.transitions)}, configurations)),
                 configurations);
}

Prerun to_prerun(const Net& net, const Witness& witness, const Limits& limits) {
  net.validate();
  if (!replay(net, witness)) throw InputError("the witness is no run of the net");
  Marking source;
  for (const Index p : counters_of(net)) source.push_back(witness.source[p]);
  Budget budget(limits);
  Tape tape(net, source);
  tape.fire(witness.steps, budget);
  return tape.finish();
}

bool is_run(const Net& net, const Prerun& prerun) {
  net.validate();
  const Marking& source = std::get<0>(prerun);
  if (source.size() != counters_of(net).size() ||
      std::ranges::any_of(source, [](const Integer& value) { return value < 0; }))
    return false;
  Tape tape(net, source);
  return std::ranges::all_of(std::get<1>(prerun), [&](const auto& triple) { return tape.fire(std::get<1>(triple)); }) &&
         tape.finish() == prerun;
}

Prerun amalgamate(const Net& net, const Prerun& base, const Prerun& first, const Prerun& second) {
  const Preruns order = preruns_of(net);
  if (!is_run(net, base) || !is_run(net, first) || !is_run(net, second) || !order.leq(base, first) ||
      !order.leq(base, second)) {
    throw InputError("amalgamation needs three runs, of which the first embeds in the others");
  }
  const Word& common = std::get<1>(base);
  const auto first_gaps = gaps(order.component<1>().letters(), common, std::get<1>(first));
  const auto second_gaps = gaps(order.component<1>().letters(), common, std::get<1>(second));
  std::vector<Index> word;
  for (std::size_t j = 0; j <= common.size(); ++j) {
    word.insert(word.end(), first_gaps[j].begin(), first_gaps[j].end());
    word.insert(word.end(), second_gaps[j].begin(), second_gaps[j].end());
    if (j < common.size()) word.push_back(std::get<1>(common[j]));
  }
  Marking source = std::get<0>(first);
  for (std::size_t i = 0; i < source.size(); ++i) source[i] += std::get<0>(second)[i] - std::get<0>(base)[i];
  Tape tape(net, source);
  if (!std::ranges::all_of(word, [&](Index action) { return tape.fire(action); })) {
    throw InputError("amalgamation needs runs between the same control states");
  }
  return tape.finish();
}

bool transforms(const Net& net, const Marking& capacity, const Marking& from, const Marking& to, const Limits& limits) {
  if (capacity.size() != net.places.size() || from.size() != capacity.size() || to.size() != capacity.size()) {
    throw InputError("each vector needs one entry for each place");
  }
  Net shifted = net;
  Marking target = to;
  for (Index p = 0; p < capacity.size(); ++p) {
    shifted.places[p].initial = capacity[p] + from[p];
    shifted.places[p].at_least = false;
    target[p] += capacity[p];
  }
  shifted.validate();
  Budget budget(limits);
  const System system(shifted);
  const klmst::Machine machine(system);
  const klmst::Observer stop_at_run{[](const auto& /*sequence*/, const auto& /*witness*/) { return false; }, {}, {}};
  return !klmst::Decomposition(machine, {.pump = std::nullopt}, stop_at_run).run(Net::exactly(target), 1, budget);
}

}  // namespace vasco
