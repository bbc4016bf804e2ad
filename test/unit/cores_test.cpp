#include "base/cores.hpp"

#include <gtest/gtest.h>
#include <sched.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace recant::runtime {
namespace {

/// A fake /proc and /sys.
class Cgroups : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root); }

  void write(const std::string& name, const std::string& line) const {
    const std::filesystem::path path = root + name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path, std::ios::app) << line << '\n';
  }

  void mount(const std::string& top_and_folder, const std::string& type_source_and_options) const {
    write("/proc/self/mountinfo",
          "30 20 0:26 " + top_and_folder + " rw shared:4 - " + type_source_and_options);
  }

  void join_v2(const std::string& group) const {
    mount("/ /", "ext4 /dev/sda rw");
    mount("/ /sys/fs/cgroup", "cgroup2 cgroup2 rw,nsdelegate");
    write("/proc/self/cgroup", "0::" + group);
  }

  void limit_v1(const std::string& folder, const std::string& quota) const {
    write(folder + "/cpu.cfs_quota_us", quota);
    write(folder + "/cpu.cfs_period_us", "100000");
  }

  const std::string root = testing::TempDir() + "recant-cgroups-" + std::to_string(getpid());
};

TEST_F(Cgroups, WithoutThemEveryAllowedCoreIsUsable) {
  cpu_set_t cores;
  ASSERT_EQ(sched_getaffinity(0, sizeof cores, &cores), 0);
  EXPECT_EQ(cpu_quota(root), std::nullopt);
  EXPECT_EQ(usable_cores(root), static_cast<unsigned>(CPU_COUNT(&cores)));
}

TEST_F(Cgroups, AQuotaLowersTheUsableCoresAndNeverRaisesThem) {
  const unsigned allowed = usable_cores(root);
  join_v2("/job");
  write("/sys/fs/cgroup/job/cpu.max", "9000000000000 1000");
  EXPECT_EQ(usable_cores(root), allowed);
  write("/sys/fs/cgroup/cpu.max", "1000 100000");
  EXPECT_EQ(usable_cores(root), 1U);
}

TEST_F(Cgroups, TheTightestOfNestedQuotasBindsRoundedUp) {
  join_v2("/a/b:c/d");
  write("/sys/fs/cgroup/a/b:c/d/cpu.max", "max 100000");
  EXPECT_EQ(cpu_quota(root), std::nullopt);
  write("/sys/fs/cgroup/a/cpu.max", "400000 100000");
  EXPECT_EQ(cpu_quota(root), 4);
  write("/sys/fs/cgroup/a/b:c/cpu.max", "125000 50000");
  write("/sys/fs/cgroup/cpu.max", "800000 100000");
  write("/sys/fs/cgroup/a/other/cpu.max", "100000 100000");
  write("/sys/fs/cpu.max", "100000 100000");
  EXPECT_EQ(cpu_quota(root), 3);
}

TEST_F(Cgroups, AContainerSeesItsOwnGroupAsTheTop) {
  join_v2("/");
  write("/sys/fs/cgroup/cpu.max", "200000 100000");
  EXPECT_EQ(cpu_quota(root), 2);
}

TEST_F(Cgroups, Version1IsFoundAmongOtherControllers) {
  write("/proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/a/b");
  join_v2("/");
  mount("/ /cpuset", "cgroup cgroup rw,cpuset");
  mount("/ /my\\040cpu", "cgroup cgroup rw,cpu,cpuacct");
  limit_v1("/cpuset/a/b", "100000");
  limit_v1("/my cpu/other", "100000");
  limit_v1("/my cpu/a/b", "-1");
  limit_v1("/my cpu/a", "500000");
  EXPECT_EQ(cpu_quota(root), 5);
}

TEST_F(Cgroups, AMountMayShowPartOfTheHierarchy) {
  write("/proc/self/cgroup", "4:cpu:/docker/abc/job");
  mount("/docker/ab /other", "cgroup cgroup rw,cpu");
  mount("/docker/abc /cpu", "cgroup cgroup rw,cpu");
  limit_v1("/other", "100000");
  limit_v1("/cpu/job", "600000");
  EXPECT_EQ(cpu_quota(root), 6);
}

TEST_F(Cgroups, AGroupOutsideTheNamespaceIsNotLimitedByItsTop) {
  join_v2("/../elsewhere");
  write("/sys/fs/cgroup/cpu.max", "100000 100000");
  EXPECT_EQ(cpu_quota(root), std::nullopt);
}

TEST_F(Cgroups, NonsenseIsNoQuota) {
  join_v2("/a/b");
  write("/proc/self/mountinfo", "1 - cgroup2");
  write("/sys/fs/cgroup/a/b/cpu.max", "100000 0");
  write("/sys/fs/cgroup/a/cpu.max", "");
  EXPECT_EQ(cpu_quota(root), std::nullopt);
}

}  // namespace
}  // namespace recant::runtime
