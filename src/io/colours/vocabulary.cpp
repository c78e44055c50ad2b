#include "io/colours/vocabulary.hpp"

#include <algorithm>

#include "io/source.hpp"
#include "model/colouring.hpp"
#include "model/colours/coloured_net.hpp"

namespace vasco::io {
namespace {

// `name[a,b]`, taken apart.
struct Bracketed {
  std::string_view name;
  std::vector<std::string_view> items;
};

Bracketed split_brackets(std::string_view text) {
  const std::size_t open = text.rfind('[');
  if (open == std::string_view::npos || !text.ends_with(']')) return {text, {}};
  Bracketed result{text.substr(0, open), {}};
  for (std::string_view rest = text.substr(open + 1); !rest.empty();) {
    const std::size_t end = std::min(rest.find(','), rest.size() - 1);
    result.items.push_back(trimmed(rest.substr(0, end)));
    rest.remove_prefix(end + 1);
  }
  return result;
}

// For a Directory, which tries `id` first.
struct NamedEntry {
  std::string id;
  std::string display;
};

}  // namespace

Vocabulary::Vocabulary(const Net& net, Budget& budget)
    : net_(net),
      budget_(budget),
      coloured_(net.colouring ? net.colouring->source.get() : nullptr),
      places_((coloured_ != nullptr ? coloured_->nodes : net).places, "place") {
  if (net.colouring && coloured_ == nullptr) {
    std::vector<NamedEntry> groups;
    for (const Colouring::Group& group : net.colouring->transitions) groups.push_back({group.id, group.name});
    groups_.emplace(groups, "transition");
  }
  if (coloured_ == nullptr || colours::is_folded(net)) return;
  const auto added = [](const auto& nodes, std::size_t known) {
    return std::vector(nodes.begin() + static_cast<std::ptrdiff_t>(std::min(known, nodes.size())), nodes.end());
  };
  added_places_.emplace(added(net.places, net.colouring->colours.size()), "place");
  added_transitions_.emplace(added(net.transitions, net.colouring->bindings.size()), "transition");
}

const Directory& Vocabulary::transitions() {
  if (!transitions_) transitions_.emplace((coloured_ != nullptr ? coloured_->nodes : net_).transitions, "transition");
  return *transitions_;
}

// kNone if the sort has no such value.
Index Vocabulary::value_of(Index sort, std::string_view text) {
  const colours::Sort& values = coloured_->sorts[sort];
  if (values.is_range()) {
    const std::optional<Integer> number = Integer::parse(text);
    const Integer position = number ? *number - values.first : -1;
    return position >= 0 && position < values.size ? static_cast<Index>(position.small()) : kNone;
  }
  if (!values_.contains(sort)) {
    budget_.tick(30 * std::size_t{values.size});
    std::vector<NamedEntry> named;
    for (Index i = 0; i < values.size; ++i) named.push_back({values.names[i], values.ids[i]});
    values_.try_emplace(sort, named, "colour");
  }
  const Directory& directory = values_.at(sort);
  return directory.knows(text) ? directory.at(text, values.name, 0) : kNone;
}

std::optional<Vocabulary::Member> Vocabulary::colour_in(std::string_view name) {
  const auto [place, items] = split_brackets(name);
  if (coloured_ == nullptr || !places_.knows(place)) return std::nullopt;
  Member member{.node = places_.at(place, std::string(name), 0)};
  const colours::Domain& domain = coloured_->places[member.node].domain;
  if (items.size() != domain.size()) return std::nullopt;
  for (std::size_t i = 0; i < domain.size(); ++i) {
    const Index value = value_of(domain[i], items[i]);
    if (value == kNone) return std::nullopt;
    member.number = member.number * coloured_->sorts[domain[i]].size + value;
  }
  return member;
}

std::optional<Vocabulary::Member> Vocabulary::binding_in(std::string_view name) {
  if (coloured_ == nullptr) return std::nullopt;
  const Bracketed parts = transitions().knows(name) ? Bracketed{name, {}} : split_brackets(name);
  if (!transitions().knows(parts.name)) return std::nullopt;
  Member member{.node = transitions().at(parts.name, std::string(name), 0)};
  const std::vector<Index>& variables = coloured_->transitions[member.node].variables;
  if (parts.items.size() != variables.size()) return std::nullopt;
  for (const Index number : variables) {
    const colours::Variable& variable = coloured_->variables[number];
    const auto item = std::ranges::find_if(parts.items, [&](std::string_view text) {
      return text.find('=') != std::string_view::npos && trimmed(text.substr(0, text.find('='))) == variable.name;
    });
    const Index value =
        item == parts.items.end() ? kNone : value_of(variable.sort, trimmed(item->substr(item->find('=') + 1)));
    if (value == kNone) return std::nullopt;
    member.number = member.number * coloured_->values_of(number) + value;
  }
  return member;
}

bool Vocabulary::knows_place(std::string_view name) {
  return places_.knows(name) || (added_places_ && added_places_->knows(name)) || colour_in(name);
}

bool Vocabulary::knows_transition(std::string_view name) {
  return transitions().knows(name) || (groups_ && groups_->knows(name)) ||
         (added_transitions_ && added_transitions_->knows(name)) || binding_in(name);
}

Terms Vocabulary::tokens(std::string_view name, const std::string& file, std::size_t line) {
  if (coloured_ == nullptr) return {{places_.at(name, file, line), 1}};
  if (!places_.knows(name)) {
    if (added_places_ && added_places_->knows(name)) {
      return {{count(net_.colouring->colours) + added_places_->at(name, file, line), 1}};
    }
    if (const std::optional<Member> colour = colour_in(name)) {
      return colours::tokens_in(net_, colour->node, static_cast<colours::Colour>(colour->number.small()));
    }
    if (const std::string_view place = name.substr(0, name.rfind('[')); places_.knows(place)) {
      fail(file, line,
           cite(place) + " has no such colour; its first one is " +
               cite(std::string(place) + coloured_->colour_suffix(places_.at(place, file, line), 0)));
    }
  }
  Terms sum = colours::tokens_in(net_, places_.at(name, file, line));
  budget_.tick(sum.size());
  return sum;
}

Formula Vocabulary::binding_fireable(const Member& binding) {
  const colours::ColouredTransition& transition = coloured_->transitions[binding.node];
  colours::Evaluator evaluator(coloured_->variables.size(), budget_);
  coloured_->bind(binding.node, binding.number, evaluator.binding);
  if (!guard_holds(transition, evaluator)) return Formula::constant(false);
  std::vector<Formula> needs;
  for (const auto& [place, term] : transition.inputs) {
    for (const auto& [colour, tokens] : evaluator.bag(term)) {
      needs.push_back(Formula::at_least(colours::tokens_in(net_, place, colour), tokens));
    }
  }
  for (const auto& [place, term] : transition.inhibitors) {
    for (const auto& [colour, limit] : evaluator.bag(term)) {
      needs.push_back(Formula::at_most(colours::tokens_in(net_, place, colour), limit - 1));
    }
  }
  for (const auto& [place, limit] : transition.total_inhibitors) {
    needs.push_back(Formula::at_most(colours::tokens_in(net_, place), limit - 1));
  }
  return Formula::all(std::move(needs));
}

Formula Vocabulary::fireable(std::string_view name, const std::string& file, std::size_t line) {
  if (coloured_ != nullptr && !transitions().knows(name)) {
    if (added_transitions_ && added_transitions_->knows(name)) {
      return net_.fireable(count(net_.colouring->bindings) + added_transitions_->at(name, file, line));
    }
    if (const std::optional<Member> binding = binding_in(name)) return binding_fireable(*binding);
    if (const std::string_view node = name.substr(0, name.rfind('[')); transitions().knows(node)) {
      fail(file, line,
           cite(node) + " has no such binding; its first one is " +
               cite(std::string(node) + coloured_->binding_suffix(transitions().at(node, file, line), 0)));
    }
  }
  const bool is_split = groups_ && groups_->knows(name);
  const bool is_group = is_split || coloured_ != nullptr;
  const Index t = (is_split ? *groups_ : transitions()).at(name, file, line);
  auto known = fireable_.find({is_group, t});
  if (known == fireable_.end()) {
    known = fireable_.emplace(std::pair(is_group, t), is_group ? colours::fireable(net_, t, budget_) : net_.fireable(t))
                .first;
  }
  return known->second;
}

std::optional<Step> Vocabulary::step(std::string_view name) {
  const std::optional<Member> binding = binding_in(name);
  if (!binding) return std::nullopt;
  return Step{.transition = binding->node, .binding = binding->number};
}

}  // namespace vasco::io
