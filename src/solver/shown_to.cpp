// Alone in its file, so that a test can link its own definition in place of this one.
#include "solver/solver.hpp"

namespace vasco::solver {

const System& shown_to(std::string_view /*method*/, const System& system) { return system; }

}  // namespace vasco::solver
