// The questions that need no target: is the net bounded, live, reversible, or a sound workflow?
// Each is decided on every net, unbounded ones too, and a violation comes with what a person needs to mend it.
// docs/properties.md defines them. These functions keep no global state and may run on several threads at once.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "vasco/property.hpp"
#include "vasco/reach.hpp"

namespace vasco {

/// One thing that is wrong with a net. Places and transitions are positions in the net's lists.
struct Fault {
  enum class Kind : std::uint8_t {
    /// After `run`, each round of `loop` adds tokens to `places`. With no loop, the source leaves them open.
    growth,
    /// After `run`, `places` hold two tokens or more. They are one place, or the colours of one.
    crowding,
    /// After `run`, nothing can fire. `places` hold the tokens, and `transitions` have some but not all that they need.
    deadlock,
    /// `transitions` can never fire. There is no run.
    never_fires,
    /// After `run`, `transitions` can never fire again.
    dies,
    /// After `run`, the marking or set in question is out of reach. If `loop` is not empty, it can go on for ever.
    no_return,
    /// After `run`, `loop` can be repeated for ever.
    endless,
    /// After `run`, the final marking is there, and `places` hold more: work is left behind.
    left_behind
  };

  Kind kind = Kind::deadlock;
  /// It has been replayed on the net.
  std::optional<Witness> run;
  /// Where the run ends. Empty without a run.
  Marking marking;
  Steps loop;
  std::vector<Index> places;
  std::vector<Index> transitions;
};

/// As the JSON spells it: `left-behind`.
std::string to_string(Fault::Kind kind);

/// A way in which a net with a final marking is no workflow net. It does not make the net unsound.
struct Departure {
  enum class Kind : std::uint8_t {
    /// The initial marking is not one token. `places` are the marked ones.
    start,
    /// The final marking is not one token. `places` are the marked ones.
    end,
    /// `transitions` give tokens to the start place.
    into_start,
    /// `transitions` take tokens from the end place.
    out_of_end,
    /// `places` and `transitions` lie on no path from the start to the end.
    off_path,
    /// `transitions` have an arc with a weight above one.
    weights
  };

  Kind kind = Kind::start;
  std::vector<Index> places;
  std::vector<Index> transitions;
};

std::string to_string(Departure::Kind kind);

/// The answer about one property.
struct Finding {
  /// The property's name, or the id of a home space.
  std::string id;
  Property property = Property::bounded;
  /// `holds`, `violated` or `unknown`. A sound workflow `holds`.
  Verdict verdict = Verdict::unknown;
  /// Whether the checker has accepted the evidence.
  bool checked = false;
  /// The technique that settled it.
  std::string method;
  /// From the start of the call.
  double seconds = 0;
  /// Why the property holds, or why the verdict is unknown.
  std::string reason;
  /// Why it is violated. An unsound workflow may have several faults. A violated `stable-place` has none.
  std::vector<Fault> faults;
  /// For `stable-place`: a place whose count never changes, or the colours of one.
  std::vector<Index> stable;
  /// Empty if the net has none.
  Marking final_marking;
  /// For `sound`: what is unlike a workflow net.
  std::vector<Departure> departures;
  /// Set if the net had to be made plain. All places, transitions and markings above are then those of this one.
  std::shared_ptr<const Net> net;
  /// What the reader left out of the net, and whether the verdict is sure to hold with it too.
  std::vector<std::string> ignored;
  bool carries_over = true;
};

struct Analysis {
  /// In the order of `Property`, and then of the home spaces.
  std::vector<Finding> findings;
  /// The text of the certificate, if one was asked for.
  std::string certificate;
  std::vector<EngineStatistics> statistics;
  /// Bugs in vasco that were caught on the way. No finding rests on one.
  std::vector<std::string> faults;

  /// Whether no verdict is unknown.
  [[nodiscard]] bool complete() const;
  /// Null if the property was not asked.
  [[nodiscard]] const Finding* find(Property property) const;
};

struct AnalyseOptions : SolveOptions {
  /// Empty means all that apply: `sound` where there is a final marking, and the problem's home spaces.
  std::vector<Property> properties;
  /// One of `analysis_methods()`.
  std::string method = "auto";
  bool certificate = false;
  /// Once for each finding, as soon as it is settled or given up.
  std::function<void(const Finding&)> on_finding;
  /// When the result is final, before the methods free their memory.
  std::function<void(const Analysis&)> on_finish;
  Checking checking;
};

std::vector<std::string> analysis_methods();

/// A limit gives unknown verdicts, not an exception. Throws InputError on a malformed problem, and if `sound` is asked
/// of a net without a final marking.
Analysis analyse(const Problem& problem, const AnalyseOptions& options = {});
Analysis analyse(const Net& net, const AnalyseOptions& options = {});

/// Is the workflow sound? The options' `properties` are ignored.
Finding check_soundness(const Problem& problem, const AnalyseOptions& options = {});
Finding check_soundness(const Net& net, const Marking& final_marking, const AnalyseOptions& options = {});

/// The finding as the line that `vasco analyse --json` prints.
std::string to_json(const Net& net, const Finding& finding);
/// The line of `vasco sound --json`, whose verdict is `sound`, `unsound` or `unknown`.
std::string soundness_json(const Net& net, const Finding& finding);

/// The finding as `vasco analyse` prints it: the verdict on one line, and the evidence indented below.
std::string report(const Net& net, const Finding& finding);
/// What `vasco sound` prints, in the words of processes: cases, activities and work.
std::string soundness_report(const Net& net, const Finding& finding);
/// One sentence, without the run. `in_process_words` chooses the words of `soundness_report`.
std::string describe(const Net& net, const Fault& fault, bool in_process_words = false);
std::string describe(const Net& net, const Departure& departure);

}  // namespace vasco
