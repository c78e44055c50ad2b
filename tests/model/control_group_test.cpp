#include "model/control_group.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace vasco::testing {
namespace {

class ControlGroup : public ::testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root); }

  void write(const std::string& path, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << text << '\n';
  }

  std::string root = ::testing::TempDir() + "vasco-groups-" + std::to_string(getpid());
};

TEST_F(ControlGroup, TakesTheTightestOfAGroupAndItsParents) {
  write("/proc/self/cgroup", "0::/slurm/job_7/step_0");
  write("/sys/fs/cgroup/slurm/memory.max", "9000");
  write("/sys/fs/cgroup/slurm/job_7/memory.max", "5000");
  write("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max");
  write("/sys/fs/cgroup/slurm/job_8/memory.max", "10");
  write("/sys/fs/cgroup/slurm/cpu.max", "250000 100000");
  write("/sys/fs/cgroup/slurm/job_7/cpu.max", "max 100000");
  EXPECT_EQ(group_memory(root), 5000U);
  EXPECT_EQ(group_cores(root), 3U);
  write("/sys/fs/cgroup/slurm/job_7/step_0/memory.high", "4000");
  EXPECT_EQ(group_memory(root), 4000U);
}

TEST_F(ControlGroup, FollowsTheMountsOfVersionOne) {
  write("/proc/self/cgroup", "5:memory:/box/job\n3:cpu,cpuacct:/box/job\n2:cpuset:/other\n0::/");
  write("/proc/self/mountinfo",
        "30 25 0:26 /box /groups/m rw shared:9 - cgroup cgroup rw,memory\n"
        "31 25 0:27 / /groups/c rw - cgroup cgroup rw,cpu,cpuacct");
  write("/groups/m/job/memory.limit_in_bytes", "7000");
  write("/groups/m/memory.limit_in_bytes", "9223372036854771712");
  write("/groups/c/box/job/cpu.cfs_quota_us", "-1");
  write("/groups/c/box/cpu.cfs_quota_us", "50000");
  write("/groups/c/box/cpu.cfs_period_us", "100000");
  EXPECT_EQ(group_memory(root), 7000U);
  EXPECT_EQ(group_cores(root), 1U);
}

TEST_F(ControlGroup, ReadsAContainersOwnRoot) {
  EXPECT_EQ(group_memory(root), std::nullopt);
  write("/proc/self/cgroup", "0::/not/visible");
  write("/sys/fs/cgroup/memory.max", "123");
  EXPECT_EQ(group_memory(root), 123U);
  EXPECT_EQ(group_cores(root), std::nullopt);
}

}  // namespace
}  // namespace vasco::testing
