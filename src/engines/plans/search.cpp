// Greedy best-first search by the length of a relaxed plan. From each marking it first fires as much of that plan as it
// can (Vidal 2004), so one estimate covers many steps. Some turns go to a lead drawn at random, to leave plateaus.
#include <algorithm>
#include <queue>
#include <unordered_set>

#include "engines/explicit/cursor.hpp"
#include "engines/explicit/large_numbers.hpp"
#include "engines/plans/plans.hpp"
#include "engines/plans/relaxation.hpp"

namespace vasco::engines {
namespace {

// One turn in so many is drawn at random.
constexpr Index kTurnsForADraw = 6;
// Beside those of its plan, a marking tries so many enabled actions, which count as so many steps longer.
constexpr std::size_t kMostOtherActions = 12;
constexpr double kDetour = 2;
// The first round makes so many plans, and each later one twice as many, within this memory. A visit takes its
// marking, and about so much for its leads.
constexpr std::size_t kFirstPlans = 400;
constexpr std::size_t kBytesOfARound = 200'000'000;
constexpr std::size_t kBytesOfLeads = 2000;
// By how much the actions' costs differ: in some rounds only to break ties.
constexpr float kNarrowSpread = 0.1F;
constexpr float kWideSpread = 3;

class PlanSearch {
 public:
  PlanSearch(Cursor cursor, Relaxation& relaxation, Random& random, Budget& budget)
      : cursor_(std::move(cursor)), relaxation_(relaxation), random_(random), budget_(budget) {
    offer({}, 0, Rank::whole_plan);
  }

  std::optional<std::vector<Index>> run(std::size_t most_plans) {
    while (visits_.size() < most_plans && !open_.empty()) {
      const bool is_drawn = random_.one_in(kTurnsForADraw);
      const Index lead = is_drawn ? random_.below(leads_.size()) : open_.top().lead;
      if (!is_drawn) open_.pop();
      if (!follow(lead)) continue;
      if (is_there()) return word_to(lead);
      if (expand(lead) && is_there()) return word_to(count(leads_) - 1);
    }
    return std::nullopt;
  }

  /// No lead is left, so another round would see the same markings.
  [[nodiscard]] bool is_exhausted() const { return open_.empty(); }

 private:
  /// Among leads with one estimate.
  enum class Rank : std::uint8_t { whole_plan, planned_action, other_action };
  /// A word from a marking that was visited, or else from the initial one. It waits under that marking's estimate.
  struct Lead {
    Index visit = kNone;
    std::vector<Index> word;
    bool is_taken = false;
  };
  struct Visit {
    Index lead = 0;
    std::vector<Tokens> marking;
  };
  struct Entry {
    double estimate = 0;
    double rank = 0;
    Index lead = 0;
    bool operator<(const Entry& other) const { return std::tie(estimate, rank) > std::tie(other.estimate, other.rank); }
  };

  void offer(Lead lead, double estimate, Rank rank) {
    budget_.tick(40);
    open_.push({estimate, static_cast<double>(rank) + random_.unit(), count(leads_)});
    leads_.push_back(std::move(lead));
  }

  [[nodiscard]] bool is_there() const { return cursor_.distances.to(0) == 0; }

  // Takes the cursor to the end of the lead. False if it has been there, or a number gets too large. Markings go by
  // their hashes, since a collision can only cost a run.
  bool follow(Index number) {
    Lead& lead = leads_[number];
    budget_.tick(10);
    if (std::exchange(lead.is_taken, true)) return false;
    if (lead.visit != kNone) cursor_.move_to(visits_[lead.visit].marking);
    if (!std::ranges::all_of(lead.word, [&](Index t) { return cursor_.fire(t); })) return false;
    const std::vector<Tokens>& marking = cursor_.marking();
    budget_.tick(50 + cursor_.take_work() + marking.size());
    const std::string_view bytes(reinterpret_cast<const char*>(marking.data()), marking.size() * sizeof(Tokens));
    return seen_.insert(std::hash<std::string_view>()(bytes)).second;
  }

  // False without a plan. Otherwise the cursor is at the end of the last lead.
  bool expand(Index lead) {
    const std::optional<Relaxation::Plan> plan = relaxation_.plan_from(cursor_.marking());
    if (!plan) return false;
    const Index here = count(visits_);
    visits_.push_back({lead, cursor_.marking()});
    const std::vector<Index>& enabled = cursor_.enabled();
    for (std::size_t i = 0; i < std::min(enabled.size(), kMostOtherActions); ++i) {
      const Index t = enabled[enabled.size() <= kMostOtherActions ? i : random_.below(enabled.size())];
      offer({here, {t}}, plan->length + kDetour, Rank::other_action);
    }
    for (const Index t : plan->actions) {
      if (cursor_.is_enabled(t)) offer({here, {t}}, plan->length, Rank::planned_action);
    }
    offer({here, fire_what_can(plan->actions)}, plan->length, Rank::whole_plan);
    return true;
  }

  std::vector<Index> fire_what_can(std::vector<Index> left) {
    std::vector<Index> word;
    bool goes_on = true;
    const auto fires = [&](Index t) {
      if (!goes_on || !cursor_.is_enabled(t)) return false;
      goes_on = cursor_.fire(word.emplace_back(t)) && !is_there();
      return true;
    };
    while (std::erase_if(left, fires) > 0) budget_.tick(left.size() + cursor_.take_work());
    return word;
  }

  [[nodiscard]] std::vector<Index> word_to(Index lead) const {
    std::vector<Index> word;
    for (; leads_[lead].visit != kNone; lead = visits_[leads_[lead].visit].lead)
      word.insert(word.end(), leads_[lead].word.rbegin(), leads_[lead].word.rend());
    std::reverse(word.begin(), word.end());
    return word;
  }

  Cursor cursor_;
  Relaxation& relaxation_;
  Random& random_;
  Budget& budget_;
  std::vector<Lead> leads_;
  std::vector<Visit> visits_;
  std::unordered_set<std::size_t> seen_;
  std::priority_queue<Entry> open_;
};

}  // namespace

void search_by_plans(const Job& job, Budget& budget) {
  if (!fits_words(job, budget)) return run_within_words(search_by_plans, job, budget);
  const std::optional<FastNet> net = FastNet::of(job.system, budget);
  const std::optional<Cursor> cursor = net ? Cursor::start(*net, job.goals, budget) : std::nullopt;
  if (!net || !cursor) return;
  Relaxation relaxation(job.system, *net, job.goals[0], budget);
  Random random(job.seed);
  const std::size_t most_plans =
      std::max(kFirstPlans, kBytesOfARound / (kBytesOfLeads + sizeof(Tokens) * net->places()));
  for (std::size_t plans = kFirstPlans; relaxation.plan_from(net->initial); plans = std::min(2 * plans, most_plans)) {
    relaxation.draw_costs(random, random.one_in(2) ? kNarrowSpread : kWideSpread);
    PlanSearch search(*cursor, relaxation, random, budget);
    if (std::optional<std::vector<Index>> word = search.run(plans)) return job.reach(0, net->witness(std::move(*word)));
    if (search.is_exhausted()) return;
  }
}

}  // namespace vasco::engines
