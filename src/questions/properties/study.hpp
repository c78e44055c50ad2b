// What the methods of one analysis share: the questions, and the way out for their answers.
// A method reports facts, such as a deadlock or a pump. Each fact settles every open question that it bears on, by a
// proof that the checker has accepted first. So the properties share their work and their consequences.
#pragma once

#include "check/properties/properties.hpp"
#include "solver/solver.hpp"
#include "vasco/analyse.hpp"

namespace vasco::properties {

using checker::Question;
using checker::Subject;

struct Study {
  /// Passes a finding on to the ledger.
  using Deliver = std::function<void(Index question, Finding finding, const Json& proof)>;

  Subject subject;
  /// The number of its arcs and nodes.
  std::size_t size = subject.system->size();
  std::optional<Marking> final_marking;
  std::vector<Question> questions;
  solver::Solver& solver;
  /// The ledger's number for the first question.
  Index offset = 0;
  Deliver deliver;
  /// Whether a verdict counts only with a proof.
  bool needs_proofs = true;
  /// Whether one method works alone. It then never gives way to the others.
  bool is_alone = false;

  [[nodiscard]] bool is_open(Index question) const { return solver.ledger.is_open(offset + question); }
  /// The open questions about the property.
  [[nodiscard]] std::vector<Index> open(Property property) const;
  [[nodiscard]] bool wants(std::initializer_list<Property> properties) const;
};

/// A fault, and the proof that it is one.
struct Evidence {
  Fault fault;
  Json proof;
};

/// One method at work, on one thread.
class Worker {
 public:
  Worker(const Study& shared, std::string method, double share, Budget& own_budget);

  const Study& study;
  /// The net as this method is shown it. The checker sees the study's.
  const Subject subject;
  const System& system;
  Budget& budget;
  /// The home space that it works on, if it takes one at a time.
  Index own_question = kNone;

  /// Asks the portfolio, with this method's share of the time.
  solver::Outcome decide(std::shared_ptr<const System> net, const Formula& goal);
  [[nodiscard]] double share() const { return share_; }
  [[nodiscard]] std::uint64_t seed() const { return study.solver.seed() + method_.size(); }

  void settle(Index question, bool holds, const Json& proof, Finding finding);
  /// Also settles what the property implies.
  void prove(Property property, const Json& proof, const std::string& reason);
  /// The first piece of evidence goes into the certificate.
  void refute(Index question, std::vector<Evidence> evidence);
  void refute(Property property, const Evidence& evidence);

  // Facts about runs of the subject.
  void report_deadlock(const Witness& run);
  void report_pump(const Witness& run, const Steps& loop);
  void report_crowding(const Witness& run);
  void report_never_firing(const Evidence& evidence);

  // The evidence for them.
  [[nodiscard]] Fault fault_after(Fault::Kind kind, const Witness& run) const;
  /// For a run to a deadlock that is not the final marking, or to a marking that is larger.
  [[nodiscard]] Evidence bad_ending(const Witness& run) const;
  [[nodiscard]] Evidence pump(const Witness& run, const Steps& loop) const;
  /// These groups of transitions cannot fire after the run, or at all. `reason` shows it for the first.
  [[nodiscard]] Evidence death(const std::optional<Witness>& run, const std::vector<Index>& groups, Json reason) const;
  /// `reason` puts the question's goal out of reach after the run.
  [[nodiscard]] Evidence no_return(Property property, const Witness& run, Json reason) const;

 private:
  bool passes(Index question, bool holds, const Json& proof);
  void publish(Index question, bool holds, const Json& proof, Finding finding);

  std::string method_;
  double share_;
  checker::PropertyChecker checker_;
};

/// The proof of a refuted goal, and the same as a proof by the rule `refutation`.
const Json& proof_in(const solver::Outcome& outcome);
Json as_proof(const char* rule, const solver::Outcome& outcome);
/// The groups of transitions with no member that fires.
std::vector<Index> idle_groups(const Subject& subject, const std::vector<bool>& fires);
Witness followed_by(Witness run, const Steps& steps);

}  // namespace vasco::properties
