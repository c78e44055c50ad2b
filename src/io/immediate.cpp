#include "io/immediate.hpp"

#include <algorithm>

#include "io/limits.hpp"
#include "io/net_builder.hpp"
#include "model/colouring.hpp"

namespace vasco::io {
namespace {

// Adds the markings of `box` that are outside `hole`: each piece is past one more side of it.
void add_difference(Box box, const Box& hole, std::vector<Box>& pieces) {
  if (!intersection(box, hole)) return pieces.push_back(std::move(box));
  const auto add = [&](const Range& side) {
    if (std::optional<Box> piece = intersection(box, {side})) pieces.push_back(std::move(*piece));
  };
  for (const Range& range : hole) {
    if (range.low > 0) add({range.counter, 0, range.low - 1});
    if (range.high.is_finite()) add({range.counter, range.high.value() + 1, {}});
    box = intersection(box, {range}).value_or(box);
  }
}

class CaseFinder {
 public:
  CaseFinder(const Net& net, const std::vector<bool>& is_timed, Budget& budget) : budget_(budget) {
    for (Index t = 0; t < net.transitions.size(); ++t) {
      std::optional<Box> box = is_timed[t] ? std::nullopt : enabling_box(net.transitions[t]);
      if (box) holes_.push_back(std::move(*box));
    }
    // Small boxes first: they cut without splitting, and often leave nothing for a larger one to cut.
    std::ranges::stable_sort(holes_, {}, &Box::size);
  }

  // Nothing once the limits are passed. They are counted, so that a file always gives the same net.
  std::optional<std::vector<Box>> cases_of(const Transition& timed) {
    constexpr std::size_t kMostWork = 5'000'000;
    std::vector<Box> cases;
    if (std::optional<Box> box = enabling_box(timed)) cases.push_back(std::move(*box));
    for (const Box& hole : holes_) {
      for (Box& box : std::exchange(cases, {})) {
        const std::size_t cost = (1 + box.size()) * (1 + hole.size());
        budget_.tick(cost);
        if ((work_ += cost) > kMostWork) return std::nullopt;
        add_difference(std::move(box), hole, cases);
      }
      if (found_ + cases.size() > kMaxTimedCases) return std::nullopt;
    }
    found_ += cases.size();
    return cases;
  }

 private:
  Budget& budget_;
  std::vector<Box> holes_;
  std::size_t work_ = 0;
  std::size_t found_ = 0;
};

Transition confined_to(const Box& box, Transition transition) {
  const Terms effect = combined(transition.post, transition.pre, -1);
  transition.pre.clear();
  transition.inhibitors.clear();
  for (const auto& [place, low, high] : box) {
    if (low > 0) transition.pre.push_back({place, low});
    if (high.is_finite()) transition.inhibitors.push_back({place, high.value() + 1});
  }
  transition.post = combined(transition.pre, effect);
  return transition;
}

}  // namespace

bool let_immediate_go_first(Problem& problem, const std::vector<bool>& is_timed, Budget& budget) {
  Net& net = problem.net;
  const auto resets = [](const Transition& transition) { return !transition.resets.empty(); };
  if (net.colouring || is_timed.size() != net.transitions.size() || std::ranges::any_of(net.transitions, resets)) {
    return false;
  }
  NameTable ids;
  for (const Transition& transition : net.transitions) ids.intern(transition.id);
  CaseFinder finder(net, is_timed, budget);
  const auto groups = std::make_shared<Colouring>();
  std::vector<Transition> members;
  for (Index t = 0; t < net.transitions.size(); ++t) {
    const Transition& whole = net.transitions[t];
    std::vector<Index>& group = groups->transitions.emplace_back(Colouring::Group{whole.id, whole.name(), {}}).members;
    const std::optional<std::vector<Box>> cases = is_timed[t] ? finder.cases_of(whole) : std::vector<Box>(1);
    if (!cases) return false;
    for (const Box& box : *cases) {
      group.push_back(count(members));
      Transition& member = members.emplace_back(is_timed[t] ? confined_to(box, whole) : whole);
      if (cases->size() == 1) continue;
      const std::string suffix = "[" + std::to_string(group.size()) + "]";
      member.label = whole.letter();
      member.id += suffix;
      if (!member.display.empty()) member.display += suffix;
      if (ids.find(member.id) != kNone) return false;
    }
  }
  for (Index p = 0; p < net.places.size(); ++p) {
    const Place& place = net.places[p];
    if (place.role != Place::Role::complement) groups->places.push_back({place.id, place.name(), {p}});
  }
  net.transitions = std::move(members);
  const auto is_whole = [](const Colouring::Group& group) { return group.members.size() == 1; };
  if (!std::ranges::all_of(groups->transitions, is_whole)) net.colouring = groups;
  complement_bounded_places(net, budget);
  fill_in_complements(net, problem.finals, budget);
  return true;
}

}  // namespace vasco::io
