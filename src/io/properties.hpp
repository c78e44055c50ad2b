// One formula in the XML of the Model Checking Contest, from its tags as they come.
// The contest's files have such formulas, and so do the queries that TAPAAL stores in a net. Besides today's elements,
// it knows those of the contest's first years, TAPAAL's, and the `integer-add` and `integer-mul` of other generators.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/colours/vocabulary.hpp"
#include "io/temporal.hpp"
#include "model/terms.hpp"

namespace vasco::io {

class PropertyFormula {
 public:
  /// `line` tells where the caller is.
  PropertyFormula(Problem& problem, const std::string& file, const std::function<std::size_t()>& line, Budget& budget);

  /// The first to open is `<formula>`.
  void open();
  void close(std::string_view name, std::string_view text);
  /// Adds the formula that was closed last to the problem.
  void add(const std::string& id);
  /// Forgets a formula that failed.
  void abandon();

 private:
  // The values of an open element's children so far.
  struct Operands {
    std::vector<Temporal> conditions;
    std::vector<Affine> numbers;
  };

  [[noreturn]] void fail(const std::string& cause) const;
  [[nodiscard]] Affine total(std::string_view name, Operands& operands, int sign_of_rest) const;
  [[nodiscard]] Affine product(std::string_view name, Operands& operands) const;
  std::optional<Affine> number(std::string_view name, std::string_view text, Operands& operands);
  std::vector<Temporal>& conditions(std::string_view name, Operands& operands, std::size_t wanted) const;
  Temporal condition(std::string_view name, std::string_view text, Operands& operands);
  Formula comparison(std::string_view name, Operands& operands) const;

  Problem& problem_;
  std::string file_;
  std::function<std::size_t()> line_;
  Budget& budget_;
  Vocabulary names_;
  TemporalBuilder builder_;
  std::vector<Operands> path_;
  Temporal formula_;
  std::optional<Terms> bound_;
};

}  // namespace vasco::io
