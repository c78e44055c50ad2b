// Limits on input, well above any real file.
#pragma once

#include <cstddef>

namespace vasco::io {

inline constexpr std::size_t kMaxFileBytes = std::size_t{2} << 30U;
inline constexpr std::size_t kMaxDigits = 1'000'000;
/// Of XML elements, and of brackets and negations in a formula.
inline constexpr std::size_t kMaxNesting = 400;
/// Elements of XML that is held as a tree: a `.tapn` or `.PNPRO` file, or one label of a PNML file.
inline constexpr std::size_t kMaxTreeElements = 5'000'000;
/// Nodes of one formula, after `fireable` and `deadlock` are expanded.
inline constexpr std::size_t kMaxFormulaSize = 20'000'000;
/// The same, for all formulas of one XML file together.
inline constexpr std::size_t kMaxQueryFileSize = 10 * kMaxFormulaSize;
/// Of all timed transitions together, once immediate ones go first.
inline constexpr std::size_t kMaxTimedCases = 10'000;
inline constexpr std::size_t kMaxJsonNesting = 200;

}  // namespace vasco::io
