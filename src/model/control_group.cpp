#include "model/control_group.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <limits>
#include <set>
#include <string_view>
#include <vector>

namespace vasco {
namespace {

// Empty if it cannot be read.
std::string kernel_file(const std::string& path) {
  std::string text;
  std::FILE* file = std::fopen(path.c_str(), "re");
  if (file == nullptr) return text;
  std::array<char, 4096> chunk{};
  while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), file)) text.append(chunk.data(), size);
  std::fclose(file);
  return text;
}

std::vector<std::string_view> fields_of(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find(separator, start), text.size());
    fields.push_back(text.substr(start, end - start));
  }
  return fields;
}

bool lists(std::string_view list, std::string_view name) { return std::ranges::count(fields_of(list, ','), name) > 0; }

// Nothing for `max` and -1, which mean no limit.
std::optional<std::size_t> number_in(const std::string& path, std::size_t position = 0) {
  const std::string text = kernel_file(path);
  const std::vector<std::string_view> fields = fields_of(text, ' ');
  std::size_t number = 0;
  if (position < fields.size()) std::from_chars(fields[position].data(), text.data() + text.size(), number);
  return number > 0 ? std::optional(number) : std::nullopt;
}

struct Mount {
  /// The group that stands at the top of the mount.
  std::string_view group;
  std::string folder;
};

// Where a hierarchy is mounted, and where it usually is. An empty controller stands for version 2.
std::vector<Mount> mounts_of(std::string_view mountinfo, const std::string& controller) {
  constexpr std::size_t kFewestFields = 10;
  std::vector<Mount> mounts{{"/", controller.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/" + controller}};
  for (const std::string_view line : fields_of(mountinfo, '\n')) {
    if (line.find(controller.empty() ? " - cgroup2 " : " - cgroup ") == std::string_view::npos) continue;
    const std::vector<std::string_view> fields = fields_of(line, ' ');
    if (fields.size() >= kFewestFields && (controller.empty() || lists(fields.back(), controller)))
      mounts.push_back({fields[3], std::string(fields[4])});
  }
  return mounts;
}

// The folders of this process's groups for the controller, and of their parents.
std::set<std::string> group_folders(const std::string& root, const std::string& controller) {
  const std::string groups = kernel_file(root + "/proc/self/cgroup");
  const std::string mountinfo = kernel_file(root + "/proc/self/mountinfo");
  std::set<std::string> folders;
  for (const std::string_view line : fields_of(groups, '\n')) {  // number:controllers:group
    const std::vector<std::string_view> fields = fields_of(line, ':');
    if (fields.size() < 3 || (!fields[1].empty() && !lists(fields[1], controller))) continue;
    for (const Mount& mount : mounts_of(mountinfo, fields[1].empty() ? "" : controller)) {
      std::string_view group = line.substr(fields[0].size() + fields[1].size() + 2);
      if (mount.group != "/") group = group.starts_with(mount.group) ? group.substr(mount.group.size()) : "";
      for (; group.size() > 1 && group.starts_with('/'); group = group.substr(0, group.rfind('/')))
        folders.insert(root + mount.folder + std::string(group));
      folders.insert(root + mount.folder);
    }
  }
  return folders;
}

void tighten(std::optional<std::size_t>& limit, std::optional<std::size_t> other) {
  if (other && (!limit || *other < *limit)) limit = other;
}

}  // namespace

std::optional<std::size_t> group_memory(const std::string& root) {
  std::optional<std::size_t> limit;
  for (const std::string& folder : group_folders(root, "memory")) {
    for (const char* file : {"/memory.max", "/memory.high", "/memory.limit_in_bytes"})
      tighten(limit, number_in(folder + file));
  }
  return limit;
}

std::optional<unsigned> group_cores(const std::string& root) {
  std::optional<std::size_t> limit;
  const auto read_quota = [&](const std::string& quota_file, const std::string& period_file, std::size_t position) {
    const std::optional<std::size_t> quota = number_in(quota_file);
    const std::optional<std::size_t> period = quota ? number_in(period_file, position) : std::nullopt;
    if (quota && period) tighten(limit, (*quota - 1) / *period + 1);
  };
  for (const std::string& folder : group_folders(root, "cpu")) {
    read_quota(folder + "/cpu.max", folder + "/cpu.max", 1);
    read_quota(folder + "/cpu.cfs_quota_us", folder + "/cpu.cfs_period_us", 0);
  }
  if (!limit) return std::nullopt;
  return static_cast<unsigned>(std::min<std::size_t>(*limit, std::numeric_limits<unsigned>::max()));
}

}  // namespace vasco
