// Proves a net safe by sums of places that start with one token and never grow: its sequential components.
// A sum grows backwards from a place: an action that feeds it must take from it too. Where there is a choice, walks
// rule out every place that was ever marked together with the sum. The portfolio gets the places that are left.
#include <algorithm>
#include <bitset>

#include "questions/properties/methods.hpp"
#include "questions/properties/wanderer.hpp"

namespace vasco::properties {
namespace {

constexpr std::size_t kSamples = 2048;
constexpr std::size_t kSamplesPerWalk = 32;
constexpr int kAttempts = 4;
// Work for each arc that failed attempts may take in all.
constexpr std::uint64_t kWastePerArc = 2000;

using Samples = std::bitset<kSamples>;

class SumFinder {
 public:
  SumFinder(Worker& worker, Wanderer& wanderer)
      : budget_(worker.budget),
        net_(wanderer.net()),
        random_(worker.seed()),
        changes_(worker.system.changes()),
        marked_in_(net_.places()),
        balance_(net_.actions),
        is_member_(net_.places()) {
    for (std::size_t sample = 0; sample < kSamples; ++sample) {
      if (sample % kSamplesPerWalk == 0 || !wanderer.stroll(1 + random_.below(sample / kSamplesPerWalk + 1)))
        wanderer.restart();
      budget_.tick(net_.places());
      for (Index p = 0; p < net_.places(); ++p) {
        if (wanderer.tokens()[p] > 0) marked_in_[p].set(sample);
      }
    }
  }

  // A sum with all the seeds. Empty if this attempt finds none.
  std::vector<Index> around(const std::vector<Index>& seeds, bool is_bold) {
    for (const Index p : members_) {
      is_member_[p] = false;
      for (const Term& change : changes_[p]) balance_[change.index] = 0;
    }
    members_.clear();
    feeders_.clear();
    choices_.clear();
    marked_.reset();
    tokens_ = 0;
    for (const Index p : seeds) {
      if (!fits(p)) return {};
      add(p);
    }
    if (!close(is_bold)) return {};
    extend();
    return members_;
  }

 private:
  bool fits(Index place) {
    budget_.tick(20);
    return !is_member_[place] && tokens_ + net_.initial[place] <= 1 && (marked_ & marked_in_[place]).none();
  }

  void add(Index place) {
    budget_.tick(20 + 3 * changes_[place].size());
    is_member_[place] = true;
    members_.push_back(place);
    marked_ |= marked_in_[place];
    tokens_ += net_.initial[place];
    for (const auto& [t, change] : changes_[place]) {
      if ((balance_[t] += change.small()) > 0) feeders_.push_back(t);
    }
  }

  // How many actions it would stop from feeding the sum.
  std::size_t merit(Index place) {
    budget_.tick(net_.lowerers[place].size());
    return static_cast<std::size_t>(
        std::ranges::count_if(net_.lowerers[place], [&](Index t) { return balance_[t] > 0; }));
  }

  // Choices wait until nothing is forced.
  bool close(bool is_bold) {
    while (!feeders_.empty() || !choices_.empty()) {
      const bool may_choose = feeders_.empty();
      std::vector<Index>& list = may_choose ? choices_ : feeders_;
      const Index t = list.back();
      list.pop_back();
      if (balance_[t] <= 0) continue;
      std::vector<Index> inputs;
      for (const auto& [place, change] : net_.effect[t]) {
        if (change < 0 && fits(place)) inputs.push_back(place);
      }
      if (inputs.empty()) return false;
      if (inputs.size() > 1 && !may_choose) {
        choices_.push_back(t);
        continue;
      }
      add(is_bold ? inputs[random_.below(inputs.size())]
                  : *std::ranges::max_element(inputs, {}, [&](Index p) { return merit(p); }));
    }
    return true;
  }

  // A place joins for free if the sum loses whatever that place gains.
  void extend() {
    const auto is_paid_for = [&](const Term& change) { return balance_[change.index] + change.value.small() <= 0; };
    for (std::size_t i = 0; i < members_.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows
      for (const Index t : net_.lowerers[members_[i]]) {
        budget_.tick(2 + net_.effect[t].size());
        for (const auto& [place, change] : net_.effect[t]) {
          if (change > 0 && balance_[t] < 0 && fits(place) && std::ranges::all_of(changes_[place], is_paid_for))
            add(place);
        }
      }
    }
  }

  Budget& budget_;
  const engines::FastNet& net_;
  Random random_;
  std::vector<Terms> changes_;
  std::vector<Samples> marked_in_;

  /// By action: its effect on the sum.
  std::vector<std::int64_t> balance_;
  std::vector<bool> is_member_;
  std::vector<Index> members_;
  Samples marked_;
  std::int64_t tokens_ = 0;
  std::vector<Index> feeders_;
  std::vector<Index> choices_;
};

}  // namespace

void cover_by_sums(Worker& worker) {
  const auto wanderer =
      worker.system.open.empty() ? Wanderer::on(worker.subject.system, worker.seed(), worker.budget) : nullptr;
  if (!wanderer) return decide_safety(worker, {});
  SumFinder finder(worker, *wanderer);
  std::vector<Terms> sums;
  std::vector<Index> last_sum(worker.system.places(), kNone);
  std::uint64_t waste = 0;
  for (const std::vector<Index>& group : worker.subject.places) {
    const auto is_covered = [&](Index p) { return last_sum[p] != kNone && last_sum[p] == last_sum[group.front()]; };
    for (int attempt = 0; attempt < kAttempts && !std::ranges::all_of(group, is_covered); ++attempt) {
      if (waste > kWastePerArc * worker.system.size()) break;
      const std::uint64_t start = worker.budget.work();
      const std::vector<Index> members = finder.around(group, attempt > 0);
      for (const Index p : members) last_sum[p] = count(sums);
      if (!members.empty()) sums.push_back(checker::sum_of(members));
      if (members.empty()) waste += worker.budget.work() - start;
    }
  }
  decide_safety(worker, sums);
}

}  // namespace vasco::properties
