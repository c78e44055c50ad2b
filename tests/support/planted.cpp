#include "support/planted.hpp"

#include <cstdlib>
#include <deque>

#include "solver/solver.hpp"

namespace vasco::testing {
namespace {

struct Plant {
  Plant() {
    const char* wish = std::getenv("VASCO_PLANT");  // NOLINT(concurrency-mt-unsafe): nothing sets one
    if (wish == nullptr) return;
    const std::string text = wish;
    method = text.substr(0, text.find(':'));
    action = static_cast<Index>(std::stoul(text.substr(method.size() + 1)));
  }

  std::mutex mutex;
  std::string method;
  Index action = 0;
  std::deque<System> shown;
};

Plant& plant() {
  static Plant the_plant;
  return the_plant;
}

}  // namespace

PlantedFault::PlantedFault(const std::string& method, Index action) {
  plant().method = method;
  plant().action = action;
}

PlantedFault::~PlantedFault() {
  plant().method.clear();
  plant().shown.clear();
}

}  // namespace vasco::testing

const vasco::System& vasco::solver::shown_to(std::string_view method, const System& system) {
  testing::Plant& fault = testing::plant();
  if ((fault.method != method && fault.method != "all") || system.actions.empty()) return system;
  const std::scoped_lock lock(fault.mutex);
  System& wrong = fault.shown.emplace_back(system);
  wrong.actions[fault.action % wrong.actions.size()].effect.clear();
  return wrong;
}
