#include "reduce/recipes.hpp"

#include <algorithm>

namespace vasco::reduce {

Index Recipes::add(Part part) {
  parts_.push_back(std::move(part));
  return originals_ + count(parts_) - 1;
}

Index Recipes::then(Index first, Index second) {
  if (first == kNone || second == kNone) return std::min(first, second);
  return add({first, second, 1, std::max(depth(first), depth(second))});
}

Index Recipes::repeated(Index recipe, const Integer& times) {
  if (recipe == kNone || times.is_zero()) return kNone;
  return times == 1 ? recipe : add({recipe, kNone, times, depth(recipe) + 1});
}

// Only repeats recurse, since a chain of fusions can be as long as the net.
Steps Recipes::steps(Index recipe, Budget& budget) const {
  Steps result;
  for (std::vector<Index> ahead(recipe == kNone ? 0 : 1, recipe); !ahead.empty();) {
    const Index next = ahead.back();
    ahead.pop_back();
    budget.tick(10);
    if (next < originals_) {
      result.push_back(Step::fire(next));
    } else if (const Part& part = parts_[next - originals_]; part.second != kNone) {
      ahead.insert(ahead.end(), {part.second, part.first});
    } else {
      append(result, steps(part.first, budget), part.times);
    }
  }
  return result;
}

}  // namespace vasco::reduce
