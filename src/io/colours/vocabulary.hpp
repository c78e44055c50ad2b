// What the names in a query mean, for any net.
//
// In a coloured net `P` is the tokens of all colours in a place and `P[a,3]` those of one, while `t` is any binding of
// a transition and `t[x=a,y=3]` one. They mean the same whether the net is folded or not, so a colour that the
// unfolding left out has no tokens and is no error.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "io/names.hpp"
#include "vasco/budget.hpp"

namespace vasco::colours {
struct ColouredNet;
}

namespace vasco::io {

class Vocabulary {
 public:
  Vocabulary(const Net& net, Budget& budget);

  bool knows_place(std::string_view name);
  bool knows_transition(std::string_view name);
  /// These fail at that line if the name is unknown or ambiguous. A sum may be empty.
  Terms tokens(std::string_view name, const std::string& file, std::size_t line);
  Formula fireable(std::string_view name, const std::string& file, std::size_t line);
  /// The step that a name such as `t[x=a]` stands for in a folded net, if any.
  std::optional<Step> step(std::string_view name);

 private:
  /// A coloured node, and its colour or binding.
  struct Member {
    Index node = 0;
    Integer number;
  };

  const Directory& transitions();
  Index value_of(Index sort, std::string_view text);
  std::optional<Member> colour_in(std::string_view name);
  std::optional<Member> binding_in(std::string_view name);
  Formula binding_fireable(const Member& binding);

  const Net& net_;
  Budget& budget_;
  const colours::ColouredNet* coloured_;
  Directory places_;
  std::optional<Directory> transitions_;
  /// The nodes that stand after those of an unfolding, since a program has added them.
  std::optional<Directory> added_places_;
  std::optional<Directory> added_transitions_;
  /// Where transitions of the file have been split into cases without a coloured net.
  std::optional<Directory> groups_;
  /// By whether it is a group, and by its number.
  std::map<std::pair<bool, Index>, Formula> fireable_;
  /// By sort.
  std::map<Index, Directory> values_;
};

}  // namespace vasco::io
