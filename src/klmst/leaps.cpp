#include "klmst/leaps.hpp"

#include "klmst/allowance.hpp"
#include "klmst/loops/loops.hpp"

namespace vasco::klmst {
namespace {

constexpr std::uint64_t kLastAllowance = std::uint64_t{1} << 32U;
constexpr std::uint64_t kOtherWorkPerAllowance = 4;
// A search for an invariant starts afresh each time, so it gets more than the walks.
constexpr std::uint64_t kInvariantShare = 2;
constexpr std::uint64_t kWorkPerStride = 400;
constexpr std::size_t kLongestWalk = 200'000;
constexpr std::size_t kLongestRandomWalk = 400;
constexpr std::size_t kMostAttempts = 400;

}  // namespace

// The likeliest walk comes first each time, and gets longer. The others stay short, and are new each time.
std::optional<Witness> Leaps::seek_run(Budget& budget) {
  const std::size_t strides = std::min<std::uint64_t>(allowance_ / kWorkPerStride, kLongestWalk);
  std::optional<Witness> witness;
  const bool is_whole =
      within_work(allowance_, budget, [&] { witness = learn_loops(machine_, goal_, 0, strides, random_, budget); });
  within_work(allowance_ / 2, budget, [&] {
    while (!witness && attempts_ < kMostAttempts) {
      const std::size_t most = kLongestRandomWalk + 2 * machine_.actions.size();
      witness = learn_loops(machine_, goal_, ++attempts_, most, random_, budget);
    }
  });
  seeks_runs_ = !is_whole || strides < kLongestWalk || attempts_ < kMostAttempts;
  return witness;
}

Leaps::Result Leaps::try_again(Budget& budget) {
  Result result;
  if (seeks_invariant_)
    seeks_invariant_ = !within_work(kInvariantShare * allowance_, budget,
                                    [&] { result.invariant = find_invariant(machine_, goal_, budget); });
  if (seeks_runs_ && !result.invariant) result.witness = seek_run(budget);
  if (allowance_ >= kLastAllowance) seeks_runs_ = seeks_invariant_ = false;
  allowance_ = std::min(2 * allowance_, kLastAllowance);
  return result;
}

Leaps::Result Leaps::finish_invariant(Budget& budget) {
  if (!std::exchange(seeks_invariant_, false)) return {};
  return {.invariant = find_invariant(machine_, goal_, budget)};
}

bool Leaps::note_effort(std::size_t effort) {
  if (effort <= highest_effort_) return false;
  highest_effort_ = effort;
  return is_called_ = true;
}

Leaps::Result Leaps::try_if_due(Budget& budget) {
  if (is_busy_.exchange(true)) return {};
  Result result;
  if (!is_exhausted() && (is_called_.exchange(false) || other_work_ > kOtherWorkPerAllowance * allowance_)) {
    Budget own = budget;  // the hook of `budget` is running, and must stay as it is
    own.on_poll = [&, passed_on = own.work()]() mutable {
      budget.tick(own.work() - std::exchange(passed_on, own.work()));
    };
    result = try_again(own);
  }
  is_busy_ = false;
  return result;
}

}  // namespace vasco::klmst
