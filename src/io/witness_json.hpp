// Witnesses as JSON, by the ids of the user's net.
#pragma once

#include "io/names.hpp"
#include "model/json.hpp"

namespace vasco::io {

class Vocabulary;

Json witness_to_json(const Net& net, const Witness& witness);

class WitnessReader {
 public:
  explicit WitnessReader(const Net& net);
  /// The result is well formed, but not yet replayed.
  [[nodiscard]] Witness read(const Json& json) const;

 private:
  [[nodiscard]] Steps read_steps(const Json& json, Vocabulary* bindings) const;

  const Net& net_;
  NameTable places_;
  NameTable transitions_;
};

}  // namespace vasco::io
