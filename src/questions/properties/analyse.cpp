// One call of `analyse`: it sets the methods to work on the questions, and collects their findings through the ledger.
#include "vasco/analyse.hpp"

#include <algorithm>

#include "io/colours/plain_form.hpp"
#include "io/source.hpp"
#include "model/colours/expression.hpp"
#include "model/text.hpp"
#include "questions/properties/methods.hpp"
#include "questions/properties/net_goals.hpp"
#include "questions/properties/shape.hpp"

namespace vasco {
namespace {

using properties::Study;

// The share of the time for making a net plain. The portfolio works on its goals meanwhile, with about 14.
constexpr double kUnfoldingWeight = 10;

// Delays, priorities and guards only take runs away, so what is true of all runs stays true with them.
bool speaks_of_all_runs(const Finding& finding) {
  using enum Property;
  if (finding.property == quasi_live) return finding.verdict == Verdict::violated;
  return finding.verdict == Verdict::holds && (finding.property == bounded || finding.property == safe ||
                                               finding.property == terminating || finding.property == stable_place);
}

class AnalyseCall {
 public:
  AnalyseCall(const Problem& problem, const AnalyseOptions& options)
      : options_(options),
        budget_(options.limits),
        questions_(checker::questions_of(problem, options.properties)),
        findings_(questions_.size()),
        ignored_(problem.ignored),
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
    auto [certificate, faults] = ledger_.close([&](Index question) {
      unanswered_.reason = limit.empty() ? reason_ : limit;
      publish(question, unanswered_);
    });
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
    if (problem.net.is_plain()) return start_on_plain(problem, nullptr, nullptr);
    if (options_.method == "auto" || options_.method == "reach") {
      properties::pursue_properties(solver_, problem.net, questions_, std::bind_front(&AnalyseCall::deliver, this),
                                    budget_);
    }
    solver_.add({.name = "unfold",
                 .run = [this, &problem](Budget& budget) { start_on_plain_form(problem, budget); },
                 .weight = [] { return kUnfoldingWeight; }});
  }

  void start_on_plain_form(const Problem& problem, Budget& budget) {
    const auto give_up = [&](const std::exception& error) { ledger_.tell([&] { reason_ = error.what(); }); };
    try {
      const auto plain = std::make_shared<const Problem>(io::plain_form(problem, budget));
      start_on_plain(*plain, std::shared_ptr<const Net>(plain, &plain->net), &budget);
    } catch (const InputError& error) {
      give_up(error);
    } catch (const colours::TooLarge& error) {
      give_up(error);
    }
  }

  // `stand_in` is the problem's net, if that is not the one that the caller gave.
  void start_on_plain(const Problem& problem, const std::shared_ptr<const Net>& stand_in, Budget* budget) {
    const std::optional<Marking> end = final_marking(problem);
    Finding context{.final_marking = end.value_or(Marking()), .net = stand_in};
    const bool asks_soundness = std::ranges::count(questions_, Property::sound, &checker::Question::property) > 0;
    if (end && asks_soundness) context.departures = properties::departures_of(problem.net, *end);
    ledger_.tell([&] { unanswered_ = context; });
    const auto in_context = [this, context](Index question, Finding finding, const Json& proof) {
      finding.final_marking = context.final_marking;
      finding.departures = context.departures;
      finding.net = context.net;
      deliver(question, std::move(finding), proof);
    };
    Study study{.subject = checker::Subject(problem.net, budget),
                .final_marking = end,
                .questions = questions_,
                .solver = solver_,
                .deliver = in_context,
                .needs_proofs = options_.certificate,
                .is_alone = options_.method != "auto"};
    checker::take_goals(study.questions, problem);
    add_methods(std::make_shared<const Study>(std::move(study)), options_.method);
  }

  void deliver(Index question, Finding finding, const Json& proof) {
    const auto claim = [&] { return Json::object({{"verdict", to_string(finding.verdict)}}).set("proof", proof); };
    solver_.settle(question, {claim, [&] { publish(question, std::move(finding)); }});
  }

  void publish(Index question, Finding finding) {
    finding.id = questions_[question].id;
    finding.property = questions_[question].property;
    finding.seconds = budget_.seconds();
    if (finding.property != Property::sound) finding.departures.clear();
    finding.ignored = ignored_;
    finding.carries_over = ignored_.empty() || speaks_of_all_runs(finding);
    findings_[question] = std::move(finding);
    if (options_.on_finding) options_.on_finding(findings_[question]);
  }

  const AnalyseOptions& options_;
  Budget budget_;
  std::vector<checker::Question> questions_;
  std::vector<Finding> findings_;
  std::vector<std::string> ignored_;
  /// What is known even of a question that is left open.
  Finding unanswered_;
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
