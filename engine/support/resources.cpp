#include "engine/support/resources.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>

#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

// Empty if it cannot be read.
std::string small_file(const std::string& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return "";
  std::array<char, 8192> buffer;
  const ssize_t length = read(descriptor, buffer.data(), buffer.size());
  close(descriptor);
  return std::string(trim({buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(length, 0))}));
}

void tighten(std::optional<std::uint64_t>& limit, std::optional<std::uint64_t> value) {
  if (value && value > 0 && (!limit || value < limit)) limit = value;
}

// No limit is written as "max" or -1, neither of which is a number here.
void read_group(const std::string& folder, std::string_view controller, ResourceLimits& limits) {
  if (controller != "cpu")
    tighten(limits.bytes,
            parse_unsigned(small_file(
                folder + (controller.empty() ? "/memory.max" : "/memory.limit_in_bytes"))));
  if (controller == "memory") return;
  const std::string quota = controller.empty() ? small_file(folder + "/cpu.max")
                                               : small_file(folder + "/cpu.cfs_quota_us") + " " +
                                                     small_file(folder + "/cpu.cfs_period_us");
  const std::vector<std::string_view> parts = split(quota, ' ');
  const auto time = parse_unsigned(parts.front());
  const auto period = parse_unsigned(parts.back());
  if (time && period && period > 0) tighten(limits.processors, ceil_div(*time, *period));
}

}  // namespace

ResourceLimits read_resource_limits(const std::string& root) {
  ResourceLimits limits;
  const std::string groups = small_file(root + "/proc/self/cgroup");
  for (const std::string_view line : split(groups, '\n')) {
    const std::vector<std::string_view> fields = split(line, ':');  // number, controllers, path
    if (fields.size() < 3) continue;
    for (const std::string_view controller : split(fields[1], ',')) {
      if (!controller.empty() && controller != "cpu" && controller != "memory") continue;
      // A container often has its own group mounted as the top, so every level is tried.
      for (std::string_view path = fields[2] == "/" ? "" : fields[2];;
           path = path.substr(0, path.rfind('/'))) {
        read_group(root + "/sys/fs/cgroup/" + std::string(controller) + std::string(path),
                   controller, limits);
        if (path.find('/') == path.npos) break;
      }
    }
  }
  return limits;
}

const ResourceLimits& resource_limits() {
  static const ResourceLimits limits = read_resource_limits("");
  return limits;
}

}  // namespace weft
