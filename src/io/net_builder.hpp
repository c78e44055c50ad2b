// Collects the nodes and arcs of a file that refers to its nodes by name.
// Nodes keep the order of their first mention, since certificates refer to them by number. Arcs other than plain ones
// wait in `Extensions` until the whole net is known.
#pragma once

#include <string>
#include <string_view>

#include "io/extensions.hpp"
#include "io/names.hpp"
#include "model/box.hpp"

namespace vasco::io {

enum class ArcKind : std::uint8_t { input, output, read, inhibitor, reset };

void add_arc(ArcKind kind, SpecialArc arc, Net& net, Extensions& extensions);
/// The markings that enable the transition, if any does.
std::optional<Box> enabling_box(const Transition& transition);
/// Extends markings to the complement places that were added since, each of which is named after its place.
void fill_in_complements(const Net& net, std::vector<Marking>& markings, Budget& budget);

class NetBuilder {
 public:
  explicit NetBuilder(std::string file) : file_(std::move(file)) {}

  /// These fail if the name is taken.
  Index add_place(std::string_view name, std::size_t line);
  Index add_transition(std::string_view name, std::size_t line);
  /// These give kNone for an unknown name.
  [[nodiscard]] Index find_place(std::string_view name) const { return places_.find(name); }
  [[nodiscard]] Index find_transition(std::string_view name) const { return transitions_.find(name); }
  /// These fail for an unknown name.
  [[nodiscard]] Index place(std::string_view name, std::size_t line) const;
  [[nodiscard]] Index transition(std::string_view name, std::size_t line) const;

  void add_arc(ArcKind kind, SpecialArc arc) { io::add_arc(kind, std::move(arc), net(), extensions_); }
  Net& net() { return problem.net; }
  /// Empties the builder.
  Problem finish(Budget& budget);

  Problem problem;

 private:
  std::string file_;
  NameTable places_;
  NameTable transitions_;
  Extensions extensions_;
};

}  // namespace vasco::io
