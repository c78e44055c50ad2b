// Seeded random symmetric nets as PNML, with a naive interpreter that shares nothing with the reader or the unfolder.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "model/random.hpp"
#include "vasco/net.hpp"

namespace vasco::testing {

/// Pieces of PNML.
std::string operation(const std::string& tag, const std::vector<std::string>& operands,
                      const std::string& attributes = {});
std::string labelled(const std::string& tag, const std::string& structure);
std::string number_term(int value);
std::string variable_term(const std::string& id);
std::string constant_term(const std::string& id);
std::string sort_term(const std::string& id);
std::string coloured_place(const std::string& id, const std::string& sort, const std::string& marking = {});
std::string coloured_transition(const std::string& id, const std::string& guard = {});
std::string coloured_arc(const std::string& source, const std::string& target, const std::string& tokens);
std::string symmetric_net(const std::string& declarations, const std::string& nodes);

/// The net that the text describes, as it is read, or folded however small it is.
Net read_coloured(const std::string& pnml, bool folded);

class NaiveColouredNet {
 public:
  /// Tokens by the names of their places and colours, as in `p1[a0,2]`. No count is zero.
  using State = std::map<std::string, int>;

  explicit NaiveColouredNet(std::uint64_t seed);

  /// The marking after each binding that can fire, by its name, as in `t0[x=a1,n=2]`.
  [[nodiscard]] const std::map<std::string, State>& successors(const State& state) const;
  /// All reachable markings, or the first `most`.
  [[nodiscard]] std::vector<State> explore(std::size_t most) const;
  static int total(const State& state, const std::string& place);

  static constexpr int kPlaces = 4;
  static constexpr int kTransitions = 4;
  std::string pnml;
  State initial;

 private:
  using Binding = std::map<std::string, int>;
  /// By the text between the brackets.
  using Bag = std::map<std::string, int>;
  template <class Value>
  struct Term {
    std::string xml;
    std::function<Value(const Binding&)> value;
  };
  struct Arc {
    enum class Kind : std::uint8_t { input, output, inhibitor, total_inhibitor } kind;
    std::string place;
    Term<Bag> tokens;
    int limit = 0;
  };
  struct Rule {
    Term<int> guard;
    std::vector<Arc> arcs;
    std::string variables;
  };

  Term<int> value(char sort);
  Term<int> number();
  Term<int> condition(int depth);
  Term<Bag> component(char sort, bool may_be_many);
  Term<Bag> tuple(const std::string& domain, bool may_be_many);
  Term<Bag> bag(const std::string& domain, int depth);
  std::string add_rule(const std::string& id, const std::vector<std::string>& domains);
  static bool fire(const Rule& rule, const Binding& binding, State& state);

  Random random_;
  /// The variables that terms may use, and those that they have used.
  std::string allowed_;
  std::string used_;
  bool is_in_guard_ = false;
  std::vector<Rule> rules_;
  mutable std::map<State, std::map<std::string, State>> successors_;
};

}  // namespace vasco::testing
