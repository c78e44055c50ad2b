// What `reach` takes from the analysis of properties: home spaces, which are decided on the solver of that call, and
// the knowledge that a workflow is meant to stop in its final marking.
#pragma once

#include "questions/reach.hpp"

namespace vasco::questions {

/// Adds the tasks for the problem's home spaces, which are the call's questions from `first` on.
void ask_home_spaces(ReachCall& call, Index first);

/// Adds a note if the answer's run was asked to end in a deadlock, and ends in the final marking.
void note_proper_ending(const Problem& problem, Answer& answer);

}  // namespace vasco::questions
