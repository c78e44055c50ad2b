// The only way out for an answer, and the only caller of the checker while solving.
//
// Engines propose and the checker decides. A Refutation exists only once the ledger has admitted it, and a question
// is settled only by evidence that the ledger has passed. So an engine's bug is a fault that is reported, and the
// question stays open for the others. The ledger takes the first answer to each question, and writes the certificate.
#pragma once

#include <atomic>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>
#include <string_view>

#include "engines/engine.hpp"
#include "vasco/reach.hpp"

namespace vasco::solver {

/// Why some goals are unreachable. Its proof holds for each of them alone, and for any union of them.
class Refutation {
 public:
  /// Its proof is null if neither the checker nor a certificate needs one.
  const engines::Reason reason;
  const bool checked;

 private:
  friend class Ledger;
  Refutation(engines::Reason why, bool is_checked) : reason(std::move(why)), checked(is_checked) {}

  mutable std::once_flag written_;
  mutable std::shared_ptr<const std::string> text_;
};

/// Carries what a user's callback threw past the handlers for faults.
struct CallbackFailed {
  std::exception_ptr error;
};

class Ledger {
 public:
  /// One answer on its way out.
  struct Entry {
    /// The claim's fields in the certificate, without its id. Called only if a certificate is kept.
    std::function<Json()> claim;
    /// Tells the user. These calls never overlap, and each question gets one.
    std::function<void()> publish;
    /// If set, its proof goes among the certificate's `proofs`, under the question's id.
    std::shared_ptr<const Refutation> refutation;
  };

  /// `question` names the command in the certificate.
  Ledger(std::string question, std::vector<std::string> ids, bool keeps_certificate, Checking checking);

  [[nodiscard]] bool checks() const { return checking_.enabled; }
  [[nodiscard]] bool wants_proofs() const { return checking_.enabled || keeps_certificate_; }
  [[nodiscard]] bool is_open(Index question) const { return open_[question]; }
  [[nodiscard]] std::size_t open_count() const { return open_count_; }
  [[nodiscard]] std::size_t size() const { return ids_.size(); }
  [[nodiscard]] const std::string& id(Index question) const { return ids_[question]; }

  /// Runs a function of the checker on evidence from `author`. If that rejects it, reports a fault and returns false.
  [[nodiscard]] bool passes(std::string_view author, const std::function<void()>& check);
  /// Whether the witness is a run into the goal.
  [[nodiscard]] bool admit(std::string_view author, const System& system, const Formula& goal, const Witness& witness);
  /// Null if the checker rejects the reason's proof.
  [[nodiscard]] std::shared_ptr<const Refutation> admit(std::string_view author, const System& system,
                                                        const Formula& goal, engines::Reason reason, Budget& budget);
  /// For a refutation on a net that the checker's own code made of the user's: the same, as a proof about the user's.
  [[nodiscard]] static std::shared_ptr<const Refutation> lift(const Refutation& inner, engines::Reason outer);
  void report_fault(std::string_view author, const std::string& what);

  /// For evidence that has been admitted or has passed. False if the question had an answer already.
  bool settle(Index question, const Entry& entry);
  /// Runs a callback of the user's, so that it overlaps with no other.
  void tell(const std::function<void()>& callback);

  struct Closing {
    std::string certificate;
    std::vector<std::string> faults;
  };
  /// Calls `give_up` with each open question, and claims `unknown` for it. Nothing counts after this.
  Closing close(const std::function<void(Index)>& give_up);

 private:
  struct Proof {
    std::shared_ptr<const std::string> text;
    Json ids = Json::list();
  };
  [[nodiscard]] std::string certificate() const;

  std::string question_;
  std::vector<std::string> ids_;
  bool keeps_certificate_;
  Checking checking_;

  std::mutex mutex_;
  bool closed_ = false;
  std::deque<std::atomic<bool>> open_;
  std::atomic<std::size_t> open_count_;
  std::vector<std::string> claims_;
  std::vector<Proof> proofs_;
  std::vector<std::string> faults_;
};

}  // namespace vasco::solver
