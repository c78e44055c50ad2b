#include "solver/ledger.hpp"

#include <algorithm>

#include "check/rules.hpp"
#include "model/certificate.hpp"
#include "model/text.hpp"

namespace vasco::solver {
namespace {

// A broken engine can fail once for each of thousands of goals. The first few say it all.
constexpr std::size_t kMostFaults = 20;

void call_back(const std::function<void()>& callback) {
  try {
    callback();
  } catch (...) {
    throw CallbackFailed{std::current_exception()};
  }
}

// The text of an object, with one more field at its front.
std::string with_field(const std::string& key, const Json& value, const std::string& object) {
  return "{\"" + key + "\": " + value.dump() + ", " + object.substr(1);
}

}  // namespace

Ledger::Ledger(std::string question, std::vector<std::string> ids, bool keeps_certificate, Checking checking)
    : question_(std::move(question)),
      ids_(std::move(ids)),
      keeps_certificate_(keeps_certificate),
      checking_(std::move(checking)),
      open_count_(ids_.size()),
      claims_(keeps_certificate ? ids_.size() : 0) {
  while (open_.size() < ids_.size()) open_.emplace_back(true);
}

bool Ledger::passes(std::string_view author, const std::function<void()>& check) {
  try {
    check();
    return true;
  } catch (const InputError& error) {
    report_fault(author, std::string("the checker rejects its evidence: ") + error.what());
    return false;
  }
}

bool Ledger::admit(std::string_view author, const System& system, const Formula& goal, const Witness& witness) {
  return passes(author, [&] { checker::check_run(system, goal, witness); });
}

std::shared_ptr<const Refutation> Ledger::admit(std::string_view author, const System& system, const Formula& goal,
                                                engines::Reason reason, Budget& budget) {
  if (checks() && !passes(author, [&] { checker::check_refutation(system, goal, reason.proof, budget); }))
    return nullptr;
  return std::shared_ptr<const Refutation>(new Refutation(std::move(reason), checks()));
}

std::shared_ptr<const Refutation> Ledger::lift(const Refutation& inner, engines::Reason outer) {
  return std::shared_ptr<const Refutation>(new Refutation(std::move(outer), inner.checked));
}

void Ledger::report_fault(std::string_view author, const std::string& what) {
  const std::scoped_lock lock(mutex_);
  if (closed_ || faults_.size() == kMostFaults) return;
  const std::string& fault = faults_.emplace_back("'" + std::string(author) + "' is at fault: " + what);
  if (checking_.on_fault) call_back([&] { checking_.on_fault(fault); });
}

bool Ledger::settle(Index question, const Entry& entry) {
  if (!is_open(question)) return false;
  // Evidence is turned into text here, outside the lock and within the time limit.
  std::string claim = keeps_certificate_ ? with_field("id", ids_[question], entry.claim().dump()) : "";
  const Refutation* refutation = keeps_certificate_ ? entry.refutation.get() : nullptr;
  if (refutation != nullptr) {
    std::call_once(refutation->written_,
                   [&] { refutation->text_ = std::make_shared<const std::string>(refutation->reason.proof.dump()); });
  }
  const std::scoped_lock lock(mutex_);
  if (!open_[question].exchange(false)) return false;
  --open_count_;
  if (keeps_certificate_) claims_[question] = std::move(claim);
  if (refutation != nullptr) {
    const auto known = std::find_if(proofs_.rbegin(), proofs_.rend(),
                                    [&](const Proof& proof) { return proof.text == refutation->text_; });
    (known != proofs_.rend() ? *known : proofs_.emplace_back(Proof{refutation->text_})).ids.push(ids_[question]);
  }
  call_back(entry.publish);
  return true;
}

void Ledger::tell(const std::function<void()>& callback) {
  const std::scoped_lock lock(mutex_);
  if (!closed_) call_back(callback);
}

std::string Ledger::certificate() const {
  std::string text = "{\"format\": " + Json(kCertificateFormat).dump() +
                     ", \"version\": " + std::to_string(kCertificateVersion) +
                     ", \"question\": " + Json(question_).dump() + ",\n\"claims\": [\n" + joined(claims_, ",\n") +
                     "\n],\n\"proofs\": [\n";
  for (const Proof& proof : proofs_) {
    text += with_field("ids", proof.ids, *proof.text);
    if (&proof != &proofs_.back()) text += ",\n";
  }
  return text += "\n]}\n";
}

Ledger::Closing Ledger::close(const std::function<void(Index)>& give_up) {
  const std::scoped_lock lock(mutex_);
  closed_ = true;
  std::vector<Index> left;
  for (Index question = 0; question < ids_.size(); ++question) {
    if (open_[question].exchange(false)) left.push_back(question);
  }
  open_count_ = 0;
  for (const Index question : left) {
    if (keeps_certificate_) claims_[question] = Json::object({{"id", ids_[question]}, {"verdict", "unknown"}}).dump();
    give_up(question);
  }
  return {keeps_certificate_ ? certificate() : "", std::move(faults_)};
}

}  // namespace vasco::solver
