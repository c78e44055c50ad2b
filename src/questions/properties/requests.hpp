// The wishes of a tourist that the portfolio is working on, while the tourist goes on walking.
// A wish is taken back as soon as a walk meets it, and all are when this object goes.
#pragma once

#include <unordered_set>

#include "questions/properties/study.hpp"

namespace vasco::properties {

/// Some action of these should be enabled. `group` is the asker's name for them.
struct Wish {
  Index group = 0;
  std::vector<Index> actions;
  /// If set, the portfolio gets this instead. Every run to it must fire one of the actions.
  std::optional<Formula> goal;
};

class Requests {
 public:
  Requests(Worker& worker, std::shared_ptr<const System> system);
  Requests(const Requests&) = delete;
  Requests& operator=(const Requests&) = delete;
  ~Requests();

  /// Urgent wishes get most of the worker's share.
  void ask(std::vector<Wish> wishes, bool are_urgent);
  void withdraw_met(const std::vector<bool>& seen);
  /// The outcomes since the last call, each with its wish's group. With `waits`, at least one.
  std::vector<std::pair<Index, solver::Outcome>> take(bool waits);

  [[nodiscard]] bool is_unused() const { return inquiries_.empty(); }
  [[nodiscard]] bool is_urgent(Index group) const { return urgent_.contains(group); }
  [[nodiscard]] std::size_t urgent() const { return urgent_.size(); }

 private:
  struct Mailbox;
  struct Request {
    Wish wish;
    Index inquiry = 0;
    Index goal = 0;
  };

  Worker& worker_;
  std::shared_ptr<const System> system_;
  std::shared_ptr<Mailbox> mailbox_;
  std::vector<solver::Inquiry> inquiries_;
  std::vector<Request> open_;
  std::unordered_set<Index> urgent_;
};

}  // namespace vasco::properties
