// Reads the terms of a symmetric net: every operator of the standard's grammar for booleans, enumerations, ranges,
// partitions, integers and multisets. A named operator is replaced by its definition.
#pragma once

#include <vector>

#include "io/colours/sorting.hpp"

namespace vasco::io {

class TermReader {
 public:
  using Expression = colours::Expression;

  TermReader(Declarations& declarations, Budget& budget) : declarations_(declarations), budget_(budget) {}

  /// The multiset in a label such as `<hlinscription>`.
  Expression multiset(const XmlElement& label, const colours::Domain& domain);
  /// The parts of the conjunction in a `<condition>`.
  std::vector<Expression> guard(const XmlElement& label);

 private:
  /// A use of a named operator. A parameter stands for its argument, which is read where the use stands.
  struct Call {
    const XmlElement* parameters = nullptr;
    std::vector<const XmlElement*> arguments;
    const Call* caller = nullptr;
  };

  [[nodiscard]] const XmlElement& term_in(const XmlElement& holder) const;
  [[nodiscard]] const XmlElement& structure_of(const XmlElement& label) const;
  Expression read(const XmlElement& element, const Call* call);
  Expression read_variable(const XmlElement& element, const Call* call);
  Expression read_call(const XmlElement& element, const Call* call);
  std::optional<Expression> read_constant(const XmlElement& element);
  Expression read_operator(const XmlElement& element, std::vector<Expression> operands);

  Declarations& declarations_;
  Budget& budget_;
  std::size_t depth_ = 0;
  std::size_t nodes_ = 0;
};

}  // namespace vasco::io
