// The limits that Slurm, systemd or a container put on this process: the tightest of its control group and of all that
// group's parents, under version 1 or 2 of the kernel's interface. `root` is put before every path, for tests.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace vasco {

/// In bytes.
std::optional<std::size_t> group_memory(const std::string& root = {});
/// The quota of processor time, in cores, rounded up.
std::optional<unsigned> group_cores(const std::string& root = {});

}  // namespace vasco
