#include "engine/batch/kernel_cache.hpp"

#include <pthread.h>

#include <map>
#include <mutex>
#include <tuple>

namespace weft {
namespace {

// Some 40 MiB of machine code.
constexpr std::size_t most_operations = 4'000'000;

std::mutex mutex;
// A fork waits for the lock, so that the child does not inherit it held.
[[maybe_unused]] const int fork_handlers =
    pthread_atfork([] { mutex.lock(); }, [] { mutex.unlock(); }, [] { mutex.unlock(); });

}  // namespace

SharedKernel cached_kernel(const KernelKey& key, const kernels::Layout& layout,
                           kernels::Target target,
                           const std::function<kernels::Program()>& program) {
  const std::tuple full_key(key, layout.rows, layout.prefetch, layout.upcoming, target.isa,
                            target.generate);
  using Cache = std::map<std::remove_const_t<decltype(full_key)>, SharedKernel>;
  // Never destroyed, since other threads may still be sorting while the process exits.
  static Cache* cache = nullptr;
  static std::size_t operations = 0;
  {
    const std::lock_guard lock(mutex);
    if (cache == nullptr) cache = new Cache;
    if (const auto found = cache->find(full_key); found != cache->end()) return found->second;
  }
  auto kernel =
      std::make_shared<const kernels::Kernel>(program(), layout, target, kernels::many_steps);
  const std::lock_guard lock(mutex);
  if (operations > most_operations) {
    cache->clear();
    operations = 0;
  }
  operations += kernel->operations() + 1000;  // even the smallest takes a page
  return cache->emplace(full_key, std::move(kernel)).first->second;
}

}  // namespace weft
