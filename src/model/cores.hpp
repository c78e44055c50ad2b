#pragma once

#include <sched.h>

namespace vasco {

/// The threads to use when the caller asks for `wanted`. Zero means all cores that this process may run on.
inline unsigned cores_for(unsigned wanted) {
  cpu_set_t allowed;
  if (wanted > 0) return wanted;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? static_cast<unsigned>(CPU_COUNT(&allowed)) : 1;
}

}  // namespace vasco
