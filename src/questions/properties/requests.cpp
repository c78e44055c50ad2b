#include "questions/properties/requests.hpp"

#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "solver/tuning.hpp"

namespace vasco::properties {
namespace {

constexpr std::size_t kMostUrgent = 20'000;
constexpr std::size_t kMostOthers = 500;
constexpr double kShareOfOthers = 0.15;

}  // namespace

struct Requests::Mailbox {
  std::mutex mutex;
  std::vector<std::pair<Index, solver::Outcome>> outcomes;
  std::atomic<bool> has_mail = false;
};

Requests::Requests(Worker& worker, std::shared_ptr<const System> system)
    : worker_(worker), system_(std::move(system)), mailbox_(std::make_shared<Mailbox>()) {}

Requests::~Requests() {
  for (const solver::Inquiry& inquiry : inquiries_) inquiry.withdraw_all();
}

void Requests::ask(std::vector<Wish> wishes, bool are_urgent) {
  if (wishes.empty()) return;
  wishes.resize(std::min(wishes.size(), are_urgent ? kMostUrgent : kMostOthers));
  std::vector<Formula> goals;
  std::vector<Index> groups;
  std::unordered_map<Terms, Index, TermsHash> goal_of;  // single actions with the same need share a goal
  for (Wish& wish : wishes) {
    Index goal = count(goals);
    if (!wish.goal && wish.actions.size() == 1)
      goal = goal_of.try_emplace(system_->actions[wish.actions[0]].pre, goal).first->second;
    if (goal == goals.size()) {
      goals.push_back(wish.goal ? *wish.goal : checker::enables_any(*system_, wish.actions));
      worker_.budget.tick(50 * goals.back().size());
      groups.push_back(wish.group);
    }
    if (are_urgent) urgent_.insert(wish.group);
    open_.push_back({std::move(wish), count(inquiries_), goal});
  }
  const auto post = [mailbox = mailbox_, groups](Index goal, solver::Outcome outcome) {
    const std::scoped_lock lock(mailbox->mutex);
    mailbox->outcomes.emplace_back(groups[goal], std::move(outcome));
    mailbox->has_mail = true;
  };
  // The portfolio's weight grows with its goals.
  const auto weighed_goals = static_cast<double>(std::min(goals.size(), solver::kManyGoals));
  const double share = worker_.share() * (are_urgent ? 1 : kShareOfOthers) / weighed_goals;
  inquiries_.push_back(worker_.study.solver.ask(system_, std::move(goals), post, {.share = share}));
}

void Requests::withdraw_met(const std::vector<bool>& seen) {
  worker_.budget.tick(5 * open_.size());
  std::erase_if(open_, [&](const Request& request) {
    if (std::ranges::none_of(request.wish.actions, [&](Index t) { return seen[t]; })) return false;
    inquiries_[request.inquiry].withdraw(request.goal);
    urgent_.erase(request.wish.group);
    return true;
  });
}

std::vector<std::pair<Index, solver::Outcome>> Requests::take(bool waits) {
  if (waits) worker_.study.solver.wait([mailbox = mailbox_] { return mailbox->has_mail.load(); }, worker_.budget);
  const std::scoped_lock lock(mailbox_->mutex);
  mailbox_->has_mail = false;
  return std::exchange(mailbox_->outcomes, {});
}

}  // namespace vasco::properties
