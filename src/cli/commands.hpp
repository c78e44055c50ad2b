// Each command returns the exit status.
#pragma once

namespace vasco::cli {

class Session;

inline constexpr int kAnswered = 0;
inline constexpr int kRejected = 1;
inline constexpr int kBadInput = 2;
inline constexpr int kLeftOpen = 3;
inline constexpr int kInternalError = 4;

int run_reach(Session& session);
int run_bounds(Session& session);
int run_states(Session& session);
int run_ideals(Session& session);
int run_closure(Session& session);
int run_check(Session& session);
int run_explain(Session& session);
int run_draw(Session& session);
int run_convert(Session& session);
int run_batch(Session& session);
int run_merge(Session& session);
int run_completions(Session& session);
int run_manual(Session& session);

}  // namespace vasco::cli
