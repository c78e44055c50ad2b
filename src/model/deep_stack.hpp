// Recursion whose depth grows with the net.
//
// A thread's stack holds some ten thousand frames, and a decision diagram may have a hundred thousand levels. Such work
// moves to a thread with a stack of the right size, while its caller waits. Only the pages that it uses become
// resident.
#pragma once

#include <cstddef>
#include <functional>

namespace vasco {

/// Runs `work` with room for a few small frames on each of `levels` levels. It throws what `work` throws.
void with_deep_stack(std::size_t levels, const std::function<void()>& work);

}  // namespace vasco
