// The language of `--target`, and LoLA's formulas.
// They share their words, and differ in what binds tighter. In a target, EF and AG cover all that follows, and arrows
// group to the right. In LoLA (ParserFormula.yy), EF and AG bind tighter than AND, arrows group to the left, and `<->`
// is looser than `->`. A text with lower-case or symbolic connectives is not LoLA's, wherever it stands.
#pragma once

#include "io/scanner.hpp"
#include "vasco/net.hpp"

namespace vasco::io {

/// Reads a condition, alone or after EF or AG. The query has no id.
Query read_target(Scanner& in, const Net& net, Budget& budget);
/// Reads a sum of places with positive weights.
Terms read_sum(Scanner& in, const Net& net, Budget& budget);
/// Reads LoLA's formulas, which colons separate, up to the end of the text, and adds them to the problem.
void read_lola_questions(Scanner& in, Problem& problem, Budget& budget);

}  // namespace vasco::io
