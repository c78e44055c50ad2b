#include "vasco/reach.hpp"

#include <algorithm>
#include <array>

#include "io/source.hpp"
#include "io/witness_json.hpp"
#include "model/text.hpp"
#include "solver/portfolio.hpp"

namespace vasco {

std::string to_string(Verdict verdict) {
  constexpr std::array kNames = {"reachable", "unreachable", "holds", "violated", "unknown"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

bool ReachResult::complete() const {
  return std::ranges::find(answers, Verdict::unknown, &Answer::verdict) == answers.end();
}

ReachResult reach(const Problem& problem, const ReachOptions& options) {
  Budget budget(options.limits);
  problem.validate();
  if (const std::vector<std::string> names = engine_names(); std::ranges::find(names, options.engine) == names.end()) {
    throw InputError("unknown engine " + io::cite(options.engine) + "; the engines are " + joined(names, ", "));
  }
  solver::Ledger ledger(problem, options, budget);
  solver::Portfolio portfolio(problem, options, ledger, budget);
  ReachResult result = ledger.close(portfolio.run());
  std::map<std::string, double> seconds = portfolio.seconds_by_engine();
  for (const Answer& answer : result.answers) {
    if (answer.verdict != Verdict::unknown) seconds.try_emplace(answer.engine);
  }
  for (const auto& entry : seconds) {
    const auto is_its = [&](const Answer& answer) {
      return answer.engine == entry.first && answer.verdict != Verdict::unknown;
    };
    result.statistics.push_back(
        {entry.first, entry.second, static_cast<std::size_t>(std::ranges::count_if(result.answers, is_its))});
  }
  if (options.on_finish) options.on_finish(result);
  return result;
}

Answer reach(const Net& net, const Formula& goal, const ReachOptions& options) {
  return reach(Problem{net, {{"target", goal}}, {}, {}}, options).answers.front();
}

std::string to_json(const Net& net, const Answer& answer) {
  Json line = Json::object({{"id", answer.id},
                            {"verdict", to_string(answer.verdict)},
                            {"engine", answer.engine},
                            {"seconds", answer.seconds}});
  if (answer.witness) line.set("witness", io::witness_to_json(net, *answer.witness));
  if (!answer.reason.empty()) line.set("reason", answer.reason);
  if (!answer.invariants.empty())
    line.set("invariants", Json::Array(answer.invariants.begin(), answer.invariants.end()));
  return line.dump();
}

std::vector<Query> fireability_queries(const Net& net) {
  std::vector<Query> queries;
  for (Index t = 0; t < net.transitions.size(); ++t) queries.push_back({net.transitions[t].id, net.fireable(t)});
  return queries;
}

}  // namespace vasco
