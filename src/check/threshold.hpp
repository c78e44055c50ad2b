// The two plain nets between which a net with inhibitor and reset arcs lies.
//
// Each place with such an arc gets a cap and a complement, which makes its tests exact. A reset is a little program
// that drains the place while a lock holds all else still. That is the lower net, and all its runs are real. The upper
// net may also move tokens between the place and an overflow place, but only while the place keeps its threshold. Every
// real run is one of its runs: keep as many tokens in the place as the threshold plus its heaviest input arc, and all
// further ones in the overflow. If no place ever passes its threshold, the two nets are the same.
#pragma once

#include <map>
#include <vector>

#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

class ThresholdNet {
 public:
  enum class Side : std::uint8_t { lower, upper };

  /// A place's threshold is `level` more than its initial count and than the weight of its inhibitor arcs.
  ThresholdNet(const Net& net, const Integer& level, Side side, Budget& budget);

  [[nodiscard]] const System& system() const { return system_; }
  /// The markings that stand for those of the goal.
  [[nodiscard]] Formula goal(const Formula& real_goal) const;
  /// The same run in the net's own transitions. From the upper net it need not be real.
  [[nodiscard]] Witness witness(const Witness& own) const;

 private:
  struct Tested {
    Integer threshold;
    Integer most_taken;
    Integer most_given = 1;
    Index room = kNone;
    Index overflow = kNone;

    [[nodiscard]] Integer cap() const { return threshold + most_taken + most_given; }
  };

  void find_tested_places(const Net& net, const Integer& level);
  Index add_place(Integer initial);
  void add_action(Terms pre, Terms post, Index transition = kNone);
  void add_sources(const Net& net);
  void add_transition(const Transition& transition, Index number);

  System system_;
  Index real_places_;
  std::map<Index, Tested> tested_;
  /// Marked between the net's own steps. There is none if each of those is one action.
  Index idle_ = kNone;
  /// By action: the transition that it begins, if any.
  std::vector<Index> transitions_;
  /// The actions that add a token to the source, with its place.
  std::map<Index, Index> loads_;
};

}  // namespace vasco::checker
