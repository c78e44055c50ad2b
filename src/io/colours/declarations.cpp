#include "io/colours/declarations.hpp"

#include <algorithm>
#include <array>

#include "io/limits.hpp"
#include "io/scanner.hpp"

namespace vasco::io {
namespace {

constexpr std::size_t kMostComponents = 256;
constexpr colours::Colour kMostPlaceColours = colours::Colour{1} << 62U;

// Whether the name can stand between the brackets of `P[a,b]` or `t[x=a]`.
bool fits_in_brackets(std::string_view name) {
  return !name.empty() && std::ranges::none_of(name, [](char c) {
    return is_space(c) || c == ',' || c == '=' || c == '[' || c == ']' || c == '"';
  });
}

bool are_usable_names(const std::vector<std::string>& names, Budget& budget) {
  NameTable seen;
  for (const std::string& name : names) {
    budget.tick(10);
    seen.intern(name);
  }
  return seen.size() == names.size() && std::ranges::all_of(names, fits_in_brackets);
}

}  // namespace

Declarations::Declarations(const std::vector<const XmlElement*>& declarations, colours::ColouredNet& net,
                           std::string file, Budget& budget)
    : net_(net), file_(std::move(file)), budget_(budget) {
  net_.sorts.push_back({.name = "bool", .size = 2, .names = {"false", "true"}, .ids = {"false", "true"}});
  std::map<std::string_view, int> variable_names;
  for (const XmlElement* element : declarations) {
    const std::string& tag = element->name;
    const std::string_view id = (*element)["id"];
    if (tag == "variabledecl") {
      ++variable_names[(*element)["name"]];
      if (id != (*element)["name"]) ++variable_names[id];
      continue;
    }
    if (tag != "namedsort" && tag != "partition" && tag != "namedoperator") refuse(*element, "a declaration");
    if (!(tag == "namedoperator" ? operators_ : sorts_).emplace(id, element).second) {
      fail(*element, "two declarations have the id " + cite(id));
    }
  }
  // Partitions come second, as they name the constants of other sorts.
  for (const std::string_view tag : {"namedsort", "partition"}) {
    for (const XmlElement* element : declarations) {
      if (element->name == tag) named_domain((*element)["id"], *element);
    }
  }
  for (const XmlElement* element : declarations) {
    if (element->name == "variabledecl") add_variable(*element, variable_names[(*element)["name"]] == 1);
  }
}

void Declarations::refuse(const XmlElement& element, const std::string& expected) const {
  constexpr std::array<std::string_view, 9> kInfiniteSorts = {
      "integer",      "natural",       "positive",          "string",  "list",
      "multisetsort", "arbitrarysort", "arbitraryoperator", "unparsed"};
  const std::string& tag = element.name;
  if (std::ranges::find(kInfiniteSorts, tag) != kInfiniteSorts.end() || tag.find("string") != std::string::npos ||
      tag.find("list") != std::string::npos) {
    fail(element,
         "a high-level net with " + cite(tag) + " is not supported: only symmetric nets are, whose sorts are finite");
  }
  fail(element, "expected " + expected + " of a symmetric net, found the element " + cite(tag));
}

Integer Declarations::integer(const XmlElement& element, std::string_view attribute) const {
  const std::string_view text = trimmed(element[attribute]);
  if (text.empty()) fail(element, "the attribute " + cite(attribute) + " is missing");
  const Integer size = parse_natural(text.substr(text[0] == '-' || text[0] == '+' ? 1 : 0), file_, element.line);
  return text[0] == '-' ? -size : size;
}

colours::Domain Declarations::named_domain(std::string_view id, const XmlElement& user, std::size_t depth) {
  const auto found = sorts_.find(id);
  if (found == sorts_.end() && id == "dot") return {};  // TAPAAL takes it for granted
  if (found == sorts_.end()) fail(user, "no sort has the id " + cite(id));
  const XmlElement& declaration = *found->second;
  if (const auto known = domains_.find(&declaration); known != domains_.end()) return known->second;
  colours::Domain result = declaration.name == "partition" ? colours::Domain{add_partition(declaration, depth)}
                                                           : domain_in(declaration, depth);
  if (result.size() == 1 && net_.sorts[result[0]].name.empty()) net_.sorts[result[0]].name = id;
  return domains_[&declaration] = std::move(result);
}

colours::Domain Declarations::domain_in(const XmlElement& holder, std::size_t depth) {
  // TAPAAL may put a `namedsort` before a variable's sort, and a partition lists its sets after it.
  for (const XmlElement& child : holder.children) {
    if (child.name != "namedsort" && child.name != "partitionelement") return domain(child, depth + 1);
  }
  fail(holder, "<" + holder.name + "> names no sort");
}

colours::Domain Declarations::domain(const XmlElement& sort, std::size_t depth) {
  if (depth > kMaxNesting) fail(sort, "a sort is defined by itself, or nested too deep");
  budget_.tick(10);
  if (sort.name == "usersort") return named_domain(sort["declaration"], sort, depth + 1);
  if (sort.name == "dot") return {};
  if (sort.name == "bool") return {kBool};
  if (sort.name == "finiteintrange") return {add_range(sort)};
  if (sort.name == "cyclicenumeration" || sort.name == "finiteenumeration") {
    if (!domains_.contains(&sort)) domains_[&sort] = {add_enumeration(sort, "feconstant")};
    return domains_[&sort];
  }
  if (sort.name != "productsort") refuse(sort, "a sort");
  colours::Domain product;
  for (const XmlElement& factor : sort.children) {
    for (const Index component : domain(factor, depth + 1)) product.push_back(component);
    if (product.size() > kMostComponents)
      fail(sort, "a product has more than " + std::to_string(kMostComponents) + " components");
  }
  return product;
}

colours::Colour Declarations::colours_of(const colours::Domain& domain, const XmlElement& user) const {
  colours::Colour size = 1;
  for (const Index component : domain) {
    if (size > kMostPlaceColours / sort(component).size) fail(user, "a product has more than 2^62 colours");
    size *= sort(component).size;
  }
  return size;
}

Index Declarations::add_enumeration(const XmlElement& holder, std::string_view member) {
  colours::Sort added;
  for (const XmlElement& element : holder.children) {
    budget_.tick(20);
    if (element.name != member && member == "feconstant") refuse(element, "a constant");
    if (element.name != member) continue;
    const std::string_view id = element["id"];
    if (id.empty()) fail(element, "the attribute 'id' is missing");
    // TAPAAL lets sorts share an id of a constant. The first one has it, until a term's place says otherwise.
    const Index number = constant_ids_.intern(id);
    if (number == constants_.size()) {
      constants_.push_back({count(net_.sorts), added.size});
    } else if (constants_[number].sort == net_.sorts.size()) {
      fail(element, "two constants have the id " + cite(id));
    }
    added.ids.emplace_back(id);
    added.names.emplace_back(element["name"]);
    ++added.size;
  }
  if (added.size == 0) fail(holder, "a sort has no colours");
  if (!are_usable_names(added.names, budget_)) {
    const bool by_id = are_usable_names(added.ids, budget_);
    for (Index i = 0; i < added.size; ++i) added.names[i] = by_id ? added.ids[i] : std::to_string(i + 1);
  }
  net_.sorts.push_back(std::move(added));
  return count(net_.sorts) - 1;
}

Index Declarations::add_range(const XmlElement& range) {
  const Integer first = integer(range, "start");
  const Integer size = integer(range, "end") - first + 1;
  if (size <= 0) fail(range, "a sort has no colours");
  if (size >= kNone) fail(range, "a range has more than " + std::to_string(kNone - 1) + " colours");
  const auto [entry, is_new] = ranges_.try_emplace({first, size}, count(net_.sorts));
  if (is_new) net_.sorts.push_back({.size = static_cast<Index>(size.small()), .first = first});
  return entry->second;
}

Index Declarations::add_partition(const XmlElement& element, std::size_t depth) {
  const colours::Domain base = domain_in(element, depth + 1);
  if (base.size() != 1) fail(element, "a partition of a product or of dots is not supported");
  Partition partition{.base = base[0]};
  std::map<Index, Index> sets;
  std::size_t listed = 0;
  for (const XmlElement& set : element.children) {
    if (set.name != "partitionelement") continue;
    std::vector<Index>& members = partition.members.emplace_back();
    for (const XmlElement& member : set.children) {
      budget_.tick(20);
      std::optional<Integer> value;
      if (member.name == "finiteintrangeconstant" && sort(base[0]).is_range()) {
        value = integer(member, "value") - sort(base[0]).first;
      } else if (const Constant* known = constant(member["declaration"]); known != nullptr && known->sort == base[0]) {
        value = known->value;
      }
      if (!value || *value < 0 || *value >= sort(base[0]).size)
        fail(member, "expected a constant of the partition's sort");
      members.push_back(static_cast<Index>(value->small()));
      sets[members.back()] = count(partition.members) - 1;
      ++listed;
    }
  }
  if (sets.size() == listed && listed == sort(base[0]).size) {
    std::vector<Index> set_of;
    for (const auto& entry : sets) set_of.push_back(entry.second);
    partition.set_of = std::make_shared<const std::vector<Index>>(std::move(set_of));
  }
  const Index number = add_enumeration(element, "partitionelement");
  partitions_[number] = std::move(partition);
  return number;
}

void Declarations::add_variable(const XmlElement& declaration, bool has_unique_name) {
  const std::string_view id = declaration["id"];
  const auto [entry, is_new] = variables_.try_emplace(id);
  if (!is_new) fail(declaration, "two variables have the id " + cite(id));
  std::string name(has_unique_name && fits_in_brackets(declaration["name"]) ? declaration["name"] : id);
  if (!fits_in_brackets(name)) name = '#' + std::to_string(variables_.size());
  const colours::Domain components = domain_in(declaration);
  for (std::size_t i = 0; i < components.size(); ++i) {
    entry->second.push_back(count(net_.variables));
    net_.variables.push_back({components.size() == 1 ? name : name + '.' + std::to_string(i + 1), components[i]});
  }
}

const std::vector<Index>& Declarations::variables(std::string_view id, const XmlElement& user) const {
  const auto found = variables_.find(id);
  if (found == variables_.end()) fail(user, "no variable has the id " + cite(id));
  return found->second;
}

const Declarations::Constant* Declarations::constant(std::string_view id) const {
  const Index number = constant_ids_.find(id);
  return number == kNone ? nullptr : &constants_[number];
}

const XmlElement* Declarations::named_operator(std::string_view id) const {
  const auto found = operators_.find(id);
  return found == operators_.end() ? nullptr : found->second;
}

const Declarations::Partition* Declarations::partition(Index sort) const {
  const auto found = partitions_.find(sort);
  return found == partitions_.end() ? nullptr : &found->second;
}

}  // namespace vasco::io
