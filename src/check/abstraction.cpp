#include "check/abstraction.hpp"

#include "check/rules.hpp"
#include "check/skeleton.hpp"
#include "check/threshold.hpp"
#include "io/colours/plain_form.hpp"
#include "io/colours/unfolder.hpp"
#include "model/colouring.hpp"
#include "model/runs.hpp"

namespace vasco::checker {

void check_abstraction(const Net& net, const Formula& goal, const Json& proof, Budget& budget) {
  if (net.is_plain()) return check_refutation(System(net), goal, proof, budget);
  const std::string& rule = proof["rule"].string();
  if (!colours::is_folded(net)) {
    require(rule == "overflow" || rule == "coarse", "inhibitor and reset arcs need the rule 'overflow' or 'coarse'");
    const Integer level = proof["level"].integer();
    require(level >= 0, "the level is negative");
    const ThresholdNet upper(net, level, rule == "coarse" ? ThresholdNet::Side::coarse : ThresholdNet::Side::upper,
                             budget);
    check_refutation(upper.system(), upper.goal(goal), proof["proof"], budget);
  } else if (rule == "skeleton") {
    const Skeleton skeleton(net, budget);
    check_abstraction(skeleton.net(), skeleton.goal(goal), proof["proof"], budget);
  } else {
    require(rule == "unfolded", "a folded net needs the rule 'skeleton' or 'unfolded'");
    const std::shared_ptr<const Net> unfolded = io::unfolding_of(net, budget);
    check_abstraction(*unfolded, io::GoalUnfolder(net, *unfolded, budget).goal(goal), proof["proof"], budget);
  }
}

void check_net_run(const Net& net, const Formula& goal, const Witness& witness, Budget& budget) {
  require(ends_in(net, witness, goal, budget), "witness: it is no run from a source into the goal");
}

void check_net_pump(const Net& net, const Terms& sum, const Witness& witness, const std::vector<Index>& loops,
                    Budget& budget) {
  const Pumping result = pump(net, witness, loops, sum, budget);
  require(result != Pumping::fails, "pump: a step cannot fire, or a loop cannot go on");
  require(result == Pumping::raises, "pump: it raises no place of the sum");
}

}  // namespace vasco::checker
