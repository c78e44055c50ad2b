// The plain nets between which a net with inhibitor and reset arcs lies.
//
// Each place with such an arc gets a cap and a complement, which makes its tests exact. A reset is a little program
// that drains the place while a lock holds all else still. That is the lower net, and all its runs are real.
// The upper net may also move tokens between the place and an overflow place, but only while the place keeps its
// threshold. Every real run is one of its runs: keep as many tokens in the place as the threshold plus its heaviest
// input arc, and all further ones in the overflow. The coarse net is the upper one without its overflow places, so its
// tested places are bounded. If no place ever passes its threshold, all three have the real runs and no others.
#pragma once

#include <map>
#include <vector>

#include "model/system.hpp"
#include "vasco/budget.hpp"

namespace vasco::checker {

class ThresholdNet {
 public:
  enum class Side : std::uint8_t { lower, upper, coarse };

  /// A place's threshold is `level` more than the largest of 1, its initial count and its inhibitor weights.
  ThresholdNet(const Net& net, const Integer& level, Side side, Budget& budget);

  [[nodiscard]] const System& system() const { return system_; }
  /// The markings that stand for those of the goal.
  [[nodiscard]] Formula goal(const Formula& real_goal) const;
  /// The same run in the net's own transitions. Only from the lower net is it surely real.
  [[nodiscard]] Witness witness(const Witness& own) const;

 private:
  struct Tested {
    Integer threshold = 1;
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
  [[nodiscard]] Formula widened(const Formula& atom) const;

  Side side_;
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
