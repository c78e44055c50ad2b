// The sorts, constants, variables and operators that a symmetric net declares.
//
// Every sort becomes a list of basic sorts. Two ranges with the same ends are one sort, since a constant names its
// range only by those. A variable of a product becomes one variable for each component.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/names.hpp"
#include "io/xml.hpp"
#include "model/colours/coloured_net.hpp"

namespace vasco::io {

class Declarations {
 public:
  /// The sort of `false` and `true`.
  static constexpr Index kBool = 0;

  struct Constant {
    Index sort = 0;
    Index value = 0;
  };
  /// A sort whose values name sets of another sort's values.
  struct Partition {
    Index base = 0;
    std::vector<std::vector<Index>> members;
    /// The set that holds each value of the base. Null unless there always is exactly one.
    std::shared_ptr<const std::vector<Index>> set_of;
  };

  /// Adds the sorts and variables of these declarations to the net.
  Declarations(const std::vector<const XmlElement*>& declarations, colours::ColouredNet& net, std::string file,
               Budget& budget);

  /// Reads a sort such as `<usersort>` or `<productsort>`.
  colours::Domain domain(const XmlElement& sort, std::size_t depth = 0);
  /// The sort inside the element.
  colours::Domain domain_in(const XmlElement& holder, std::size_t depth = 0);
  /// The sort that has this id.
  colours::Domain named_domain(std::string_view id, const XmlElement& user, std::size_t depth = 0);
  /// The size of the domain.
  [[nodiscard]] colours::Colour colours_of(const colours::Domain& domain, const XmlElement& user) const;

  [[nodiscard]] const colours::Sort& sort(Index number) const { return net_.sorts[number]; }
  [[nodiscard]] const colours::Variable& variable(Index number) const { return net_.variables[number]; }
  [[nodiscard]] const std::vector<Index>& variables(std::string_view id, const XmlElement& user) const;
  /// These three give null if there is none.
  [[nodiscard]] const Constant* constant(std::string_view id) const;
  [[nodiscard]] const XmlElement* named_operator(std::string_view id) const;
  [[nodiscard]] const Partition* partition(Index sort) const;

  [[nodiscard]] Integer integer(const XmlElement& element, std::string_view attribute) const;
  [[noreturn]] void fail(const XmlElement& element, const std::string& cause) const {
    io::fail(file_, element.line, cause);
  }
  /// Refuses an element that a symmetric net does not have.
  [[noreturn]] void refuse(const XmlElement& element, const std::string& expected) const;

 private:
  Index add_enumeration(const XmlElement& holder, std::string_view member);
  Index add_range(const XmlElement& range);
  Index add_partition(const XmlElement& element, std::size_t depth);
  void add_variable(const XmlElement& declaration, bool has_unique_name);

  colours::ColouredNet& net_;
  std::string file_;
  Budget& budget_;
  std::map<std::string_view, const XmlElement*> sorts_;
  std::map<std::string_view, const XmlElement*> operators_;
  std::map<std::string_view, std::vector<Index>> variables_;
  std::map<const XmlElement*, colours::Domain> domains_;
  std::map<std::pair<Integer, Integer>, Index> ranges_;
  std::map<Index, Partition> partitions_;
  NameTable constant_ids_;
  std::vector<Constant> constants_;
};

}  // namespace vasco::io
