#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "kernels/kernel.hpp"

namespace weft {

using SharedKernel = std::shared_ptr<const kernels::Kernel>;

/// All that a cached kernel depends on besides the target. The first number tells the users apart.
using KernelKey = std::vector<std::uint64_t>;
enum KernelUser : std::uint64_t { for_votes, for_rows, for_pieces, for_windows };

/// Compiles `program()` unless its kernel is still kept. Safe on any thread, and in
/// a forked child.
SharedKernel cached_kernel(const KernelKey& key, const kernels::Layout& layout,
                           kernels::Target target,
                           const std::function<kernels::Program()>& program);

}  // namespace weft
