// What the engines that visit markings do once a number leaves their 32-bit counters.
#pragma once

#include "engines/engine.hpp"

namespace vasco::engines {

/// Whether FastNet and Cursor can hold the job.
bool fits_words(const Job& job, Budget& budget);

/// Runs the engine on the part of the job that fits: tokens past the limit are set aside, and actions and goals with
/// larger numbers are left out. More tokens never hinder a run, so its runs are real. It refutes nothing.
void run_within_words(Engine engine, const Job& job, Budget& budget);

/// Visits markings in exact numbers, in turns the oldest and the one nearest to a goal.
void search_exactly(const Job& job, Budget& budget);

/// The rule `exploration` for this many markings. `choices` lists those that do not fire all they can.
Json exploration_proof(std::size_t markings, Json choices = Json::list());

}  // namespace vasco::engines
