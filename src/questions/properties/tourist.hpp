// Collects tours: runs that between them enable as many actions as possible.
// Walks find most. Each action that was seen but never fired is a lead, from which a later walk goes on. The portfolio
// gets what is left, and each run that it finds is a new lead too. One refutation ends the search.
#pragma once

#include "questions/properties/requests.hpp"
#include "questions/properties/wanderer.hpp"

namespace vasco::properties {

class Tourist {
 public:
  /// What is still missing, given the actions seen. It may be only a part, but is empty only if nothing is.
  using Wishes = std::function<std::vector<Wish>(const std::vector<bool>& seen)>;
  /// With neither field set, the engines gave up.
  struct Result {
    bool is_complete = false;
    Index group = kNone;
    solver::Outcome refuted;
  };

  Tourist(Worker& worker, std::shared_ptr<const System> system, Wishes wishes);

  /// Walks until nothing is missing, `patience` has found nothing new, or the work is done. True in the first case.
  bool walk(std::uint64_t patience, std::uint64_t most_work);
  /// Goes on until nothing is missing, or a wish is refuted.
  Result finish();

  [[nodiscard]] Json tours() const;
  /// The least marking from which all the tours can run.
  [[nodiscard]] Terms need() const;

 private:
  struct Tour {
    Witness opening;
    /// What a walk added.
    std::vector<Index> word;
    /// Pairs of a position in the word and an action that is enabled there.
    std::vector<std::pair<Index, Index>> peeks;
  };
  struct Lead {
    Index tour = 0;
    Index position = 0;
    Index action = 0;
  };

  bool walk_once();
  bool walk_on(Tour tour, std::size_t patience);
  void keep(Tour tour);
  void follow(Witness run);
  std::size_t put_nearest_first(std::vector<Wish>& wishes) const;
  void ask_more(Requests& requests);

  Worker& worker_;
  std::shared_ptr<const System> system_;
  Wishes wishes_;
  std::unique_ptr<Wanderer> wanderer_;
  std::vector<bool> seen_;
  std::vector<Tour> tours_;
  std::vector<Lead> leads_;
  std::size_t next_lead_ = 0;
  std::size_t walks_ = 0;
};

}  // namespace vasco::properties
