// One call of `analyse`: it sets the methods to work on the questions, and collects their findings through the ledger.
#include "vasco/analyse.hpp"

#include <algorithm>

#include "io/colours/plain_form.hpp"
#include "io/source.hpp"
#include "model/text.hpp"
#include "questions/properties/methods.hpp"
#include "questions/properties/shape.hpp"

namespace vasco {
namespace {

using properties::Study;

class AnalyseCall {
 public:
  AnalyseCall(const Problem& problem, const AnalyseOptions& options)
      : options_(options),
        budget_(options.limits),
        questions_(checker::questions_of(problem, options.properties)),
        findings_(questions_.size()),
        ledger_("analyse", ids(), options.certificate, options.checking),
        solver_(options, ledger_, budget_) {}

  Analysis run(const Problem& problem) {
    std::string limit;
    try {
      start(problem);
      limit = solver_.run();
    } catch (const LimitReached& reached) {
      limit = reached.what();
    }
    if (!limit.empty()) reason_ = limit;
    auto [certificate, faults] = ledger_.close([&](Index question) { publish(question, {.reason = reason_}); });
    std::vector<std::string> answered;
    for (const Finding& finding : findings_) {
      if (finding.verdict != Verdict::unknown) answered.push_back(finding.method);
    }
    return {std::move(findings_), std::move(certificate), solver_.statistics(answered), std::move(faults)};
  }

 private:
  [[nodiscard]] std::vector<std::string> ids() const {
    std::vector<std::string> result;
    for (const checker::Question& question : questions_) result.push_back(question.id);
    return result;
  }

  void start(const Problem& problem) {
    if (problem.net.is_plain()) return start_on_plain(problem);
    Problem plain;
    try {
      plain = io::plain_form(problem, budget_);
    } catch (const InputError& error) {
      reason_ = error.what();
      return;
    }
    checker::take_goals(questions_, plain);
    start_on_plain(plain);
    unfolded_ = std::make_shared<const Net>(std::move(plain.net));
  }

  void start_on_plain(const Problem& problem) {
    const Net& net = problem.net;
    final_ = final_marking(problem);
    const bool asks_soundness = std::ranges::count(questions_, Property::sound, &checker::Question::property) > 0;
    if (final_ && asks_soundness) departures_ = properties::departures_of(net, *final_);
    const auto deliver = [this](Index question, Finding finding, const Json& proof) {
      const auto claim = [&] { return Json::object({{"verdict", to_string(finding.verdict)}, {"proof", proof}}); };
      solver_.settle(question, {claim, [&] { publish(question, std::move(finding)); }});
    };
    Study study{.subject = checker::Subject(net),
                .final_marking = final_,
                .questions = questions_,
                .solver = solver_,
                .deliver = deliver,
                .needs_proofs = options_.certificate,
                .is_alone = options_.method != "auto"};
    add_methods(std::make_shared<const Study>(std::move(study)), options_.method);
  }

  void publish(Index question, Finding finding) {
    finding.id = questions_[question].id;
    finding.property = questions_[question].property;
    finding.seconds = budget_.seconds();
    finding.final_marking = final_.value_or(Marking());
    finding.net = unfolded_;
    if (finding.property == Property::sound) finding.departures = departures_;
    findings_[question] = std::move(finding);
    if (options_.on_finding) options_.on_finding(findings_[question]);
  }

  const AnalyseOptions& options_;
  Budget budget_;
  std::vector<checker::Question> questions_;
  std::vector<Finding> findings_;
  std::optional<Marking> final_;
  std::vector<Departure> departures_;
  std::shared_ptr<const Net> unfolded_;
  /// Why a question is left open.
  std::string reason_ = "the method '" + options_.method + "' cannot decide it";
  solver::Ledger ledger_;
  solver::Solver solver_;  // last, so that its tasks end before the rest
};

}  // namespace

bool Analysis::complete() const { return std::ranges::count(findings, Verdict::unknown, &Finding::verdict) == 0; }

const Finding* Analysis::find(Property property) const {
  const auto found = std::ranges::find(findings, property, &Finding::property);
  return found == findings.end() ? nullptr : &*found;
}

Analysis analyse(const Problem& problem, const AnalyseOptions& options) {
  problem.validate();
  if (const std::vector<std::string> names = analysis_methods(); std::ranges::count(names, options.method) == 0) {
    throw InputError("unknown method " + io::cite(options.method) + "; the methods are " + joined(names, ", "));
  }
  AnalyseCall call(problem, options);
  Analysis result = call.run(problem);
  if (options.on_finish) options.on_finish(result);
  return result;
}

Analysis analyse(const Net& net, const AnalyseOptions& options) { return analyse(Problem{.net = net}, options); }

Finding check_soundness(const Problem& problem, const AnalyseOptions& options) {
  AnalyseOptions chosen = options;
  chosen.properties = {Property::sound};
  return analyse(problem, chosen).findings.front();
}

Finding check_soundness(const Net& net, const Marking& final_marking, const AnalyseOptions& options) {
  if (final_marking.size() != net.places.size())
    throw InputError("the final marking must have one entry for each place");
  return check_soundness(Problem{.net = net, .finals = {final_marking}}, options);
}

}  // namespace vasco
