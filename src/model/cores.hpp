#pragma once

#include <sched.h>

#include <algorithm>

#include "model/control_group.hpp"

namespace vasco {

/// The threads to use when the caller asks for `wanted`. Zero means all cores that this process may use.
inline unsigned cores_for(unsigned wanted) {
  if (wanted > 0) return wanted;
  static const std::optional<unsigned> quota = group_cores();
  cpu_set_t allowed;
  const auto cores =
      static_cast<unsigned>(sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1);
  return std::min(cores, quota.value_or(cores));
}

}  // namespace vasco
