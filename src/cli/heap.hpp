#pragma once

namespace vasco::cli {

/// Sets the C library's allocator up for one short, hungry process. The library never does this to its host.
void tune_heap(unsigned cores);

}  // namespace vasco::cli
