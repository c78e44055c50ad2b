// The commands that ask about a net's properties.
#pragma once

namespace vasco::cli {

class Session;

int run_analyse(Session& session);
int run_sound(Session& session);

}  // namespace vasco::cli
