// Hands each claim about a property to the rules. A net that is not plain is made plain only if a proof needs that.
#include "check/properties/net_goals.hpp"
#include "check/properties/properties.hpp"
#include "check/rules.hpp"
#include "io/colours/plain_form.hpp"

namespace vasco::checker {
namespace {

struct PlainRules {
  PlainRules(const Problem& plain, std::vector<Question> asked, Budget& budget)
      : subject(plain.net), end(final_marking(plain)), questions(std::move(asked)), checker(subject, end, budget) {
    take_goals(questions, plain);
  }

  Subject subject;
  std::optional<Marking> end;
  std::vector<Question> questions;
  PropertyChecker checker;
};

}  // namespace

void check_properties(const Problem& problem, const std::vector<Question>& questions, const Judge& judge,
                      Budget& budget) {
  std::optional<PlainRules> rules;
  for (std::size_t i = 0; i < questions.size(); ++i) {
    judge(questions[i].id, [&](const Json& claim) {
      const std::string& verdict = claim["verdict"].string();
      require(verdict == "holds" || verdict == "violated", "the verdict does not fit the property");
      const bool holds = (verdict == "holds") != questions[i].is_negated;
      const Json& proof = claim["proof"];
      if (proof["rule"].string() == "goals")
        return check_goals(problem.net, questions[i].property, holds, proof, budget);
      if (!rules && problem.net.is_plain()) rules.emplace(problem, questions, budget);
      if (!rules) rules.emplace(io::plain_form(problem, budget), questions, budget);
      rules->checker.check(rules->questions[i], holds, proof);
    });
  }
}

}  // namespace vasco::checker
