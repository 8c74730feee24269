// What a container allows this process. The kernel's control groups hold that, and neither the
// count of processors nor the size of the memory shows it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace weft {

struct ResourceLimits {
  /// The quota of processor time, rounded up.
  std::optional<std::uint64_t> processors;
  std::optional<std::uint64_t> bytes;
};

/// The least limits of the process's groups and their parents, in version 1 or 2. `root` is put
/// before the paths of /proc and /sys.
ResourceLimits read_resource_limits(const std::string& root);

/// Those of this process, read once.
const ResourceLimits& resource_limits();

}  // namespace weft
