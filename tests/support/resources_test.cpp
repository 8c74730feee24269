#include "engine/support/resources.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace weft::test {
namespace {

ResourceLimits limits_in(const std::map<std::string, std::string>& files) {
  const auto root =
      std::filesystem::temp_directory_path() / ("weft-groups-" + std::to_string(getpid()));
  for (const auto& [path, text] : files) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text << '\n';
  }
  const ResourceLimits limits = read_resource_limits(root);
  std::filesystem::remove_all(root);
  return limits;
}

TEST_CASE("a container's limits are the least of its groups'") {
  const ResourceLimits unified = limits_in({{"proc/self/cgroup", "0::/pod/job"},
                                            {"sys/fs/cgroup/pod/job/cpu.max", "max 100000"},
                                            {"sys/fs/cgroup/pod/cpu.max", "150000 100000"},
                                            {"sys/fs/cgroup/pod/job/memory.max", "1000"},
                                            {"sys/fs/cgroup/memory.max", "2000"}});
  CHECK(unified.processors == 2);
  CHECK(unified.bytes == 1000);
  const ResourceLimits old = limits_in({{"proc/self/cgroup", "3:cpu,cpuacct:/docker/x\n2:memory:/"},
                                        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000"},
                                        {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"},
                                        {"sys/fs/cgroup/memory/memory.limit_in_bytes", "4096"}});
  CHECK(old.processors == 1);
  CHECK(old.bytes == 4096);
  const ResourceLimits none =
      limits_in({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/memory.max", "max"}});
  CHECK(!none.processors);
  CHECK(!none.bytes);
}

}  // namespace
}  // namespace weft::test
