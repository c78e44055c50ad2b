// What the attributes and children of a PNML place, transition or arc mean.
// The standard lets each tool add its own, and any of them may change the runs. So each one is read, or is known to be
// harmless, or is refused by name. Names are compared without regard to case. A `<toolspecific>` is searched for
// anything whose name suggests a meaning, unless its tool is known to keep only layout and simulation data there.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/pnml_document.hpp"
#include "io/restrictions.hpp"
#include "io/xml.hpp"

namespace vasco::io {

/// Works on the document's last place, transition or arc.
class PnmlLabels {
 public:
  enum class Node : std::uint8_t { place, transition, arc };

  PnmlLabels(PnmlDocument& document, Restrictions& restrictions) : document_(document), restrictions_(restrictions) {}

  void start(Node node, const XmlAttributes& attributes, std::size_t line);
  void add(const XmlElement& label);
  void finish();
  void set_arc_type(std::string_view text);
  /// The number of tokens that a marking or an inscription stands for.
  Integer tokens(const XmlElement& label);

  /// Whether a label has shown that the net is coloured. Nothing else is of use then.
  [[nodiscard]] bool has_colours() const { return has_colours_; }
  /// In Tina's nets, a transition's `<label>` is its letter.
  bool is_tina = false;

 private:
  // What is known of the node so far.
  struct Current {
    Node node = Node::place;
    std::size_t start = 0;
    /// A place's marking or an arc's weight.
    std::optional<Integer> amount;
    /// What counts only if there is no amount.
    std::optional<Integer> fallback;
    std::optional<PnmlDocument::ArcType> type;
    /// Whether the arc affects only time or priority, and so is no part of the plain net.
    bool is_dropped = false;
    /// Whether the amount names a class of tokens, as in PIPE since version 4.
    bool has_token_class = false;
    bool has_prom_type = false;
    bool is_snakes_test = false;
    bool is_timed = false;
    /// The same, as ProM and pm4py note it.
    bool has_delay = false;
    std::string priority = "0";
  };

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void refuse(const char* kind, std::string_view name) const;
  std::string_view text_of(const XmlElement& label) const;
  Integer number(std::string_view text);
  Integer snakes_tokens(const XmlElement& term);
  void set_amount(Integer amount);
  void set_name(std::string_view name);

  // These return false for a name that they do not know.
  bool set(const std::string& name, std::string_view value);
  bool set_in_place(const std::string& name, std::string_view value);
  bool set_in_transition(const std::string& name, std::string_view value);
  bool set_in_arc(const std::string& name, std::string_view value);

  bool add_structured(const std::string& name, const XmlElement& label);
  void add_inscription(const XmlElement& label);
  void check_arc_label(std::string_view text) const;
  void add_delay(const XmlElement& label);
  void add_tool_data(const XmlElement& data);
  void add_tool_entry(std::string_view key, std::string_view value, bool is_flag);
  void finish_arc();

  PnmlDocument& document_;
  Restrictions& restrictions_;
  Current current_;
  std::size_t line_ = 0;
  std::string token_class_;
  bool has_colours_ = false;
};

}  // namespace vasco::io
