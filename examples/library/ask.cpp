// Answers the queries of a file, or else one about a net that is built here.
#include <iostream>
#include <vasco/vasco.hpp>

int main(int count, char** words) try {
  vasco::Problem problem;
  if (count > 1) {
    problem = vasco::read_problem(words[1]);
  } else {
    const vasco::Index stock = problem.net.add_place("stock", 10);
    const vasco::Index boxes = problem.net.add_place("boxes");
    problem.net.add_transition("pack", {{stock, 3}}, {{boxes, 1}});
    problem.queries.push_back({"three boxes", vasco::Formula::at_least({{boxes, 1}}, 3)});
  }
  vasco::ReachOptions options;
  options.limits.timeout = 10;
  for (const vasco::Answer& answer : vasco::reach(problem, options).answers) {
    std::cout << to_string(answer.verdict) << ": "
              << (answer.witness ? to_string(problem.net, answer.witness->steps) : answer.reason) << '\n';
  }
} catch (const vasco::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
